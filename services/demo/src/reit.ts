import { addDays, addMonths, endOfMonth } from '@notchwatch/events';

const subjectId = 'REIT-HOSHIKAGE';
const SPONSOR = 'Hoshikage Land';
const MILLION = 1e6;

// prettier-ignore
const PROPERTIES = [
  // Name, location, use, price in millions of yen, age in years, PML, main tenant and its share.
  ['Hoshikage Toranomon', 'Minato-ku, Tokyo', 'office', 38_000, 11, 0.031, 'Amatsuki Software', 0.3],
  ['Hoshikage Kayabacho', 'Chuo-ku, Tokyo', 'office', 24_000, 17, 0.046, 'Sazanami Brokers', 0.25],
  ['Hoshikage Gotanda', 'Shinagawa-ku, Tokyo', 'office', 19_000, 21, 0.052, 'Amatsuki Software', 0.2],
  ['Hoshikage Kannai', 'Yokohama, Kanagawa', 'office', 15_000, 24, 0.068, 'Isoshigi Marine', 0.35],
  ['Hoshikage Kitahama', 'Chuo-ku, Osaka', 'office', 17_000, 14, 0.071, 'Yodonami Chemical', 0.2],
  ['Hoshikage Sakae', 'Nagoya, Aichi', 'office', 12_000, 9, 0.044, 'Kinshachiya Tools', 0.3],
  ['Hoshikage Logistics Noda', 'Noda, Chiba', 'logistics', 18_000, 6, 0.027, 'Tobikumo Express', 1],
  ['Hoshikage Logistics Tosu', 'Tosu, Saga', 'logistics', 9000, 8, 0.018, 'Tsukushino Cold Chain', 0.7],
  ['Hoshikage Court Nakano', 'Nakano-ku, Tokyo', 'residential', 10_000, 13, 0.049],
  ['Hoshikage Court Oji', 'Kita-ku, Tokyo', 'residential', 8000, 16, 0.055],
  ['Hoshikage Plaza Kurashiki', 'Kurashiki, Okayama', 'retail', 11_000, 19, 0.036, 'Momonoha Markets', 0.5],
  ['Hotel Hoshikage Gojo', 'Shimogyo-ku, Kyoto', 'hotel', 9000, 7, 0.058, 'Yoimachi Inns', 1],
] as const;

// prettier-ignore
const BORROWINGS = [
  // Lender, kind, balance in millions of yen, months left at the latest report, rate, fixed.
  ['Asagiri Bank', 'loan', 9000, 9, 0.0095, false],
  ['Asagiri Bank', 'loan', 14_000, 46, 0.011, true],
  ['Kawasemi Trust Bank', 'loan', 13_000, 22, 0.0078, true],
  ['Kawasemi Trust Bank', 'loan', 9000, 72, 0.0148, true],
  ['Nagisano Bank', 'loan', 12_000, 34, 0.0105, false],
  ['Tokiwagi Life', 'loan', 13_000, 88, 0.016, true],
  ['Regional bank syndicate', 'syndicated-loan', 12_000, 59, 0.0112, true],
  ['Series 2 bonds', 'bond', 10_000, 28, 0.006, true],
] as const;

/** Half years, oldest first: the offices empty and lose value, and the last period adds a bridge loan. */
const PERIODS = [
  { officeOccupancy: 0.98, officeValue: 1.12, rent: 6150, bridgeLoan: 0 },
  { officeOccupancy: 0.975, officeValue: 1.11, rent: 6120, bridgeLoan: 0 },
  { officeOccupancy: 0.95, officeValue: 1.06, rent: 5950, bridgeLoan: 0 },
  { officeOccupancy: 0.89, officeValue: 0.9, rent: 5550, bridgeLoan: 6000 },
] as const;

function reportsFor(period: (typeof PERIODS)[number], effectiveDate: string, latest: string) {
  const properties = PROPERTIES.map(
    ([name, location, use, price, age, pml, mainTenant, mainTenantShare]) => ({
      name,
      location,
      use,
      acquisitionPrice: price * MILLION,
      appraisalValue: Math.round(price * (use === 'office' ? period.officeValue : 1.08)) * MILLION,
      builtYear: Number(latest.slice(0, 4)) - age,
      sharedTitle: name === PROPERTIES[0][0],
      pml,
      occupancy: use === 'office' ? period.officeOccupancy : 0.985,
      mainTenant,
      mainTenantShare,
    }),
  );
  const bridge = ['Asagiri Bank', 'loan', period.bridgeLoan, 11, 0.013, false] as const;
  const borrowings = [...BORROWINGS, ...(period.bridgeLoan ? [bridge] : [])].map(
    ([lender, kind, balance, months, rate, fixedRate]) => ({
      lender,
      kind,
      balance: balance * MILLION,
      maturityDate: endOfMonth(latest, months),
      rate,
      fixedRate,
      secured: false,
    }),
  );
  const financials = {
    subjectId,
    months: 6,
    rentalRevenue: period.rent * MILLION,
    noi: (period.rent - 1850) * MILLION,
    depreciation: 930 * MILLION,
    capex: 620 * MILLION,
    managementFees: 540 * MILLION,
    interestExpense: 505 * MILLION,
    cash: 8800 * MILLION,
    reservedCash: 2500 * MILLION,
    tenantDeposits: 9200 * MILLION,
    undrawnCommitments: 5000 * MILLION,
    totalDebt: borrowings.reduce((sum, { balance }) => sum + balance, 0),
    totalAssets: (192_000 + period.bridgeLoan) * MILLION,
  };
  return [
    { type: 'properties.reported', effectiveDate, data: { subjectId, properties } },
    { type: 'debt.reported', effectiveDate, data: { subjectId, borrowings } },
    { type: 'financials.reported', effectiveDate, data: financials },
  ];
}

/** An invented office-led REIT whose latest half year falls short of its rating. */
export function demoReit(today: string) {
  const latest = endOfMonth(today, -1);
  const dateOf = (index: number) => endOfMonth(latest, 6 * (index + 1 - PERIODS.length));
  const opening = (type: string, data: object) => ({ type, effectiveDate: dateOf(0), data });
  const graded = (grade: string, reason: string) => ({ grade, reason });
  return [
    opening('subject.registered', {
      subjectId,
      name: 'Hoshikage Office and Logistics REIT',
      methodology: 'ri-jreit',
      assignedRating: 'AA-',
      lastReviewDate: addMonths(today, -8),
    }),
    opening('reit.described', {
      subjectId,
      sponsors: [{ name: SPONSOR, stake: 1 }],
      portfolioPml: 0.036,
      ltvCeiling: 0.52,
      covenants: { maxBookLtv: 0.6, minInterestCover: 2 },
    }),
    opening('reit.graded', {
      subjectId,
      grades: {
        'external-growth': graded('high', "Buys to stated criteria, mostly from the sponsor's pipeline."),
        'internal-growth': graded('high', 'Leasing and renovation are planned for each building.'),
        'sponsor-conflicts': graded('high', 'Outside members can veto any dealing with the sponsor.'),
        'equity-access': graded('moderate', 'Units have traded below net asset value for a year.'),
      },
    }),
    opening('rating.changed', { issuer: SPONSOR, agency: 'R&I', rating: 'BBB-' }),
    ...PERIODS.flatMap((period, index) => reportsFor(period, dateOf(index), latest)),
    {
      type: 'rating.changed',
      effectiveDate: addDays(today, -1),
      data: { issuer: SPONSOR, agency: 'R&I', rating: 'BBB-', watch: 'negative' },
    },
  ];
}
