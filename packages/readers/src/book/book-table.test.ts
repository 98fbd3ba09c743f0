import { expect, it } from 'vitest';
import { errorsOf, eventsOf, read } from '../testing.ts';

const book = (...rows: string[]) =>
  ['subject_id,methodology,tranche_id,assigned_rating,date,last_review_date', ...rows].join('\n');

it.each([
  ['#AA(fp)/Negative', 'AA(fp)', 'negative'],
  ['#Aaa-mf/POSITIVE', 'Aaa-mf', 'positive'],
  ['# A- / developing', 'A-', 'developing'],
  ['＃AA（fp）／ネガティブ', 'AA(fp)', 'negative'],
  ['#AA', 'AA', 'developing'],
])('reads %s as a rating and a Monitor', async (cell, assignedRating, direction) => {
  const { events, problems } = await read(book(`F1,jcr-fund,,${cell},,2026-03-02`));
  expect(problems).toEqual([]);
  expect(events).toMatchObject([
    { type: 'subject.registered', effectiveDate: '2026-03-02', data: { assignedRating } },
    { type: 'monitor.placed', effectiveDate: '2026-03-02', data: { subjectId: 'F1', direction } },
  ]);
});

it.each([
  ['2024-01-15,2026-03-02', '2026-03-02'],
  ['2026-06-01,2026-03-02', '2026-06-01'],
])('dates the Monitor at the later of the rating and its last review (%s)', async (dates, date) => {
  const reading = await read(book(`F1,jcr-fund,,#AA(fp)/Negative,${dates}`));
  expect(eventsOf(reading, 'monitor.placed')[0]?.effectiveDate).toBe(date);
});

it('places only the marked tranche, with the same events on any day', async () => {
  const table = book('D1,jcr-sf,A,AAA,,2026-05-01', 'D1,,B,#A/Negative,,2026-07-01');
  const { events } = await read(table);
  expect(events.slice(2)).toEqual([
    {
      type: 'rating.assigned',
      effectiveDate: '2026-07-01',
      data: { subjectId: 'D1', trancheId: 'B', rating: 'A', keepMonitor: true },
    },
    {
      type: 'monitor.placed',
      effectiveDate: '2026-07-01',
      data: { subjectId: 'D1', trancheId: 'B', direction: 'negative' },
    },
  ]);
  expect((await read(table, { today: '2027-02-01' })).events).toEqual(events);
});

it('says so when a Monitor has no date but today', async () => {
  const { problems } = await read(book('F1,jcr-fund,,#AA(fp)/Negative,,'));
  expect(problems).toMatchObject([{ severity: 'warning', message: expect.stringContaining('2026-12-21') }]);
});

it.each(['#AA/Stable', '#/Negative', '#AA/Negative/Positive'])('refuses %s', async (cell) => {
  const reading = await read(book(`F1,jcr-fund,,${cell},,2026-03-02`));
  expect(reading.events).toEqual([]);
  expect(errorsOf(reading)).toMatchObject([{ row: 2, column: 'assigned_rating' }]);
});
