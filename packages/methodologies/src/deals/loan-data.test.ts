import type { RecordedEvent, ServicerReport } from '@notchwatch/events';
import { expect, it } from 'vitest';
import { withLoanData } from './loan-data.ts';

const report = (
  effectiveDate: string,
  data: Partial<ServicerReport>,
): RecordedEvent<'performance.reported'> => ({
  id: effectiveDate,
  sequence: 1,
  type: 'performance.reported',
  effectiveDate,
  data: { subjectId: 'D', ...data },
});
const summed = (date: string) => report(date, { fromLoans: true, defaults: 10, delinquent60: 5 });

it.each(['2026-10-30', '2026-10-31', '2026-11-16'])(
  'fills the gaps of the servicer’s report of %s',
  (date) => {
    const reports = withLoanData([
      summed('2026-10-31'),
      report(date, { defaults: 11, breaches: ['x'] }),
      summed('2026-11-30'),
    ]);
    expect(reports).toMatchObject([
      { effectiveDate: date, data: { defaults: 11, delinquent60: 5, breaches: ['x'] } },
      { effectiveDate: '2026-11-30', data: { defaults: 10 } },
    ]);
  },
);

it('gives a report to one period only', () => {
  const reports = withLoanData([summed('2026-01-31'), report('2026-02-27', {}), summed('2026-02-28')]);
  expect(reports.map(({ effectiveDate, data }) => [effectiveDate, data.defaults])).toEqual([
    ['2026-01-31', 10],
    ['2026-02-27', 10],
  ]);
});
