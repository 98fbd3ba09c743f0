import {
  eventOf,
  addDays,
  type DomainEvent,
  type FundProfile,
  type Holding,
  type HoldingsReport,
  type RatingChange,
} from '@notchwatch/events';
import { assessEvents } from '../assess.ts';
import type { Assessment } from '../core/assessment.ts';

// Builders for the funds in tests.

/** A Tuesday. */
export const AS_OF = '2026-06-30';
export const LATER = '2026-07-10';
export const TODAY = '2026-12-31';

export const inDays = (days: number): string => addDays(AS_OF, days);

export const event = eventOf;

/** 100 of commercial paper. */
export function paper(
  issuer: string,
  rating: string | undefined,
  days: number,
  more: Partial<Holding> = {},
): Holding {
  const ratings = rating === undefined ? undefined : [{ rating }];
  return {
    issuer,
    instrumentType: 'commercial-paper',
    ratings,
    marketValue: 100,
    maturityDate: inDays(days),
    ...more,
  };
}

export const treasury = (days: number, more: Partial<Holding> = {}): Holding =>
  paper('US Treasury', undefined, days, { instrumentType: 'government', ...more });

export const cash = (marketValue: number): Holding => ({ instrumentType: 'cash', marketValue });

export const report = (holdings: Holding[], more: Partial<HoldingsReport> = {}, date = AS_OF): DomainEvent =>
  event('holdings.reported', date, { subjectId: 'F1', holdings, ...more });

export const described = (profile: Partial<FundProfile>, date = '2026-01-01'): DomainEvent =>
  event('fund.described', date, { subjectId: 'F1', ...profile });

export const rated = (
  issuer: string,
  rating: string | undefined,
  more: Partial<RatingChange> = {},
  date = LATER,
): DomainEvent => event('rating.changed', date, { issuer, rating, ...more });

export const adopted = (methodology: string, overrides: object): DomainEvent =>
  event('parameters.adopted', '2026-01-01', { methodology, version: 'test', overrides });

const under =
  (methodology: string) =>
  (...events: DomainEvent[]): Assessment => {
    const [assessment] = assessEvents(events, TODAY, methodology).assessments;
    if (!assessment) throw new Error('The events name no fund.');
    return assessment;
  };

export const moodys = under('moodys-mmf');
export const jcr = under('jcr-fund');

export const rowsOf = ({ explanation }: Assessment, id: string) =>
  explanation.sections.find((section) => section.id === id)?.rows ?? [];

export const warningOf = ({ warnings }: Assessment, code: string) =>
  warnings.find((warning) => warning.code === code);

/** The codes of the warnings that would raise an alert. */
export const concernsOf = ({ warnings }: Assessment): string[] =>
  warnings.filter(({ concern }) => concern).map(({ code }) => code);
