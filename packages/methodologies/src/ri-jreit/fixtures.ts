import { parseEvent, type DomainEvent } from '@notchwatch/events';
import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { assessEvents } from '../assess.ts';
import { assessmentSchema, type Assessment } from '../core/assessment.ts';

export const BN = 1e9;
export const DATE = '2026-03-31';
export type Fields = Record<string, unknown>;

export const own = (type: string, data: Fields, effectiveDate = DATE) => ({
  type,
  effectiveDate,
  data: { subjectId: 'R', ...data },
});
export const rated = (issuer: string, rating: string, watch?: string) => ({
  type: 'rating.changed',
  effectiveDate: '2026-04-10',
  data: { issuer, agency: 'R&I', rating, watch },
});

// A REIT that is very high on every factor: 20 offices worth 200 bn, 80 bn of debt at 1%, NOI of 10 bn a year.
export const properties = (change: (index: number) => Fields = () => ({}), date = DATE) =>
  own(
    'properties.reported',
    {
      properties: Array.from({ length: 20 }, (_, index) => ({
        name: `Building ${index}`,
        location: 'Tokyo',
        use: 'office',
        acquisitionPrice: 9 * BN,
        appraisalValue: 10 * BN,
        builtYear: 2020,
        sharedTitle: false,
        pml: 0.03,
        occupancy: 0.99,
        mainTenant: `Tenant ${index}`,
        ...change(index),
      })),
    },
    date,
  );
export const debt = (total = 80, change: (index: number) => Fields = () => ({})) =>
  own('debt.reported', {
    borrowings: Array.from({ length: 10 }, (_, index) => ({
      lender: `Lender ${index}`,
      balance: (total / 10) * BN,
      maturityDate: `${2027 + index}-06-30`,
      rate: 0.01,
      fixedRate: true,
      secured: false,
      ...change(index),
    })),
  });
export const financials = (change: Fields = {}, date = DATE) =>
  own(
    'financials.reported',
    {
      months: 6,
      rentalRevenue: 7 * BN,
      noi: 5 * BN,
      depreciation: BN,
      managementFees: 0.5 * BN,
      interestExpense: 0.4 * BN,
      cash: 0,
      tenantDeposits: 0,
      ...change,
    },
    date,
  );
export const graded = (grades: Record<string, string | null>, date = DATE) =>
  own(
    'reit.graded',
    {
      grades: Object.fromEntries(
        Object.entries(grades).map(([id, grade]) => [id, grade && { grade, reason: 'Seen' }]),
      ),
    },
    date,
  );
export const outlook = (data: Fields, date = DATE) =>
  own('reit.outlook-revised', { reason: 'Expected', ...data }, date);
const JUDGED = graded({
  'external-growth': 'very-high',
  'internal-growth': 'very-high',
  'sponsor-conflicts': 'very-high',
  'equity-access': 'very-high',
});

function parsed(input: unknown): DomainEvent {
  const result = parseEvent(input);
  if ('problems' in result) throw new Error(JSON.stringify(result.problems));
  return result.event;
}
/** On a date, or else on the day of the latest event. */
function assessed(inputs: unknown[], date?: string): Assessment {
  const events = inputs.map(parsed);
  const latest = events
    .map(({ effectiveDate }) => effectiveDate)
    .sort()
    .at(-1);
  return assessmentSchema.parse(assessEvents(events, date ?? latest ?? DATE).assessments[0]);
}
export const only = (...inputs: unknown[]): Assessment => assessed(inputs);
/** A later report of the same date corrects the standard one. */
export const reitOn = (date: string | undefined, ...changes: object[]) =>
  assessed(
    [properties(), debt(), financials(), JUDGED, ...changes.map((change) => ({ ...change, revision: 1 }))],
    date,
  );
export const reit = (...changes: object[]) => reitOn(undefined, ...changes);

export const rows = ({ explanation }: Assessment, id: string) =>
  explanation.sections.find((s) => s.id === id)?.rows ?? [];
export const gradeOf = (result: Assessment, id: string) =>
  rows(result, 'scorecard').find((row) => row.id === id)?.grade;
export const alerts = ({ warnings }: Assessment) =>
  warnings.flatMap(({ code, concern }) => (concern ? [`${concern} ${code}`] : []));
export const room = ({ headroom }: Assessment, metric: string) =>
  headroom.find((item) => item.metric === metric);
export const notch = ({ outcome }: Assessment) => LETTER_SYMBOLS.findIndex((symbol) => symbol === outcome);
