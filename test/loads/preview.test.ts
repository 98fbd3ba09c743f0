import { openIngestion } from '@notchwatch/ingestion';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { registered, report, rerated } from '../support/events.ts';
import { openDesk, type Desk } from '../workflow/desk.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-10')));
afterAll(() => desk.stop());

const previewOf = async (events: unknown[], who = desk.ann) =>
  (await who.post('/events?dryRun=true', events)).body;

test('a report is set against the one before, and the one that it replaces', async () => {
  await desk.fund('P1');
  await desk.book.send(
    report('P1', '2026-10-31', [
      ['Issuer P1', 'AA', 70],
      ['Other', 'AA', 20],
    ]),
  );
  expect(
    await previewOf([report('P1', '2026-11-30', [['Issuer P1', 'A', 40]]), registered('P2')]),
  ).toMatchObject({
    accepted: true,
    stored: 0,
    preview: {
      stored: 2,
      subjects: expect.arrayContaining([
        expect.objectContaining({ subjectId: 'P2', isNew: true, before: null }),
        {
          subjectId: 'P1',
          name: 'Fund P1',
          isNew: false,
          reports: [
            {
              type: 'holdings.reported',
              date: '2026-11-30',
              source: 'request',
              count: 1,
              total: 40,
              previous: { date: '2026-10-31', source: 'test', count: 2, total: 90 },
              replaces: { date: '2026-11-30', source: 'test', count: 1, total: 100 },
            },
          ],
          before: expect.objectContaining({ outcome: 'AA(fp)' }),
          after: expect.objectContaining({ outcome: 'A(fp)' }),
          alerts: expect.arrayContaining([
            expect.objectContaining({ would: 'open', kind: 'scorecard-drift' }),
          ]),
        },
      ]),
    },
  });
});

test('it reaches the holders to whom a rating would be passed on', async () => {
  await desk.book.send(registered('P3'), report('P3', '2026-11-30', [['Harbor REIT', undefined, 1]]));
  const { preview } = await previewOf([
    registered('P3-REIT', 'A', { name: 'Harbor REIT', methodology: 'ri-jreit' }),
  ]);
  expect(preview.subjects).toContainEqual(
    expect.objectContaining({ subjectId: 'P3', after: expect.objectContaining({ outcome: 'A(fp)' }) }),
  );
});

test('a token that may only send facts learns nothing of the book', async () => {
  await desk.fund('P4');
  const { preview } = await previewOf([rerated('2026-12-02', 'Issuer P4', 'B')], desk.loader);
  expect(preview).toEqual({ stored: 1, repeated: 0, restored: 0 });
});

test('loads, rescoring and alerts on the same subject go on while a preview is being scored', async () => {
  await desk.fund('P5');
  let meanwhile: unknown;
  const ingestion = openIngestion(desk.book.pipeline, async function* () {
    await desk.book.send(
      rerated('2026-12-03', 'Issuer P5', 'A'),
      report('P5', '2026-10-31', [['Issuer P5', 'AA', 1]]),
    );
    meanwhile = await desk.book.alerts({ subjectId: 'P5', kind: 'scorecard-drift' });
    yield [];
  });
  await ingestion.events(
    [rerated('2026-12-02', 'Issuer P5', 'B'), report('P5', '2026-12-01', [['Q', 'B', 1]])],
    'test',
    { dryRun: true },
  );
  expect(meanwhile).toHaveLength(1);
});
