import { expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import type { Book } from '../support/pipeline.ts';

// JCR's Table 1: AAA 0.043, AA 0.328, A 1, BBB 2.153, BB+ 7.608. Table 2: AA(fp) to 0.575, A(fp) to 1.47, BBB(fp) to 6.367.
export function driftTimelines(book: () => Book) {
  const drifts = (subjectId: string, status?: string) =>
    book().alerts({ subjectId, kind: 'scorecard-drift', status });

  test('a downgrade opens one alert, which is updated in place and resolves when the outcome returns', async () => {
    await book().send(
      registered('D1', 'AA(fp)'),
      report('D1', '2026-11-30', [
        ['Alder Bank', 'AA', 50],
        ['Alder Power', 'AA', 50],
      ]),
    );
    expect(await book().alerts({ subjectId: 'D1' })).toEqual([]);

    await book().send(rerated('2026-12-03', 'ALDER BANK', 'A'));
    expect((await book().subject('D1')).assessment.metrics.score).toBeCloseTo((1 + 0.328) / 2);
    const [opened] = await drifts('D1');
    expect(opened).toMatchObject({
      status: 'open',
      severity: 'warning',
      direction: 'down',
      recommendedRating: 'A(fp)',
      details: { causes: ['rating-changes'], since: '2026-12-03' },
    });
    expect(opened.summary).toContain('Alder Bank');

    await book().send(rerated('2026-12-05', 'Alder Bank', 'BB+'));
    expect(await drifts('D1')).toMatchObject([
      { id: opened.id, severity: 'critical', recommendedRating: 'BBB(fp)' },
    ]);
    expect(await book().alerts({ subjectId: 'D1', kind: 'monitor-placement' })).toMatchObject([
      { direction: 'negative', details: { trigger: 'recommended' } },
    ]);
    expect((await book().reviews({ subjectId: 'D1' })).map(({ reason }) => reason)).toEqual([
      'alert',
      'annual',
    ]);

    await book().send(rerated('2026-12-08', 'Alder Bank', 'AA'));
    expect(await book().alerts({ subjectId: 'D1' })).toEqual([]);
    expect(await drifts('D1', 'all')).toMatchObject([{ id: opened.id, status: 'resolved' }]);
  });

  test('drift from holdings counts its reports in a row, in whatever order they came', async () => {
    const month = (date: string, single: number) =>
      report('D2', date, [
        ['Birch Gas', 'AA', 100 - single],
        ['Birch Steel', 'A', single],
      ]);
    await book().send(registered('D2', 'AA(fp)'), month('2026-08-31', 20), month('2026-11-30', 55));
    expect(await drifts('D2')).toMatchObject([{ details: { consecutiveReports: 1, causes: ['holdings'] } }]);
    await book().send(month('2026-09-30', 45), month('2026-10-31', 50));
    expect(await drifts('D2')).toMatchObject([
      { severity: 'critical', details: { consecutiveReports: 3, since: '2026-09-30' } },
    ]);
  });

  test('a gap accepted with the rating is not drift, and going past it is', async () => {
    await book().send(
      registered('D3', 'AA(fp)', { indicatedOutcome: 'A(fp)' }),
      report('D3', '2026-11-30', [['Cedar Rail', 'A', 100]]),
    );
    expect(await drifts('D3')).toEqual([]);
    await book().send(rerated('2026-12-02', 'Cedar Rail', 'BBB'));
    expect(await drifts('D3')).toMatchObject([{ recommendedRating: 'BBB(fp)', details: { steps: 1 } }]);
    await book().send(event('rating.assigned', '2026-12-04', { subjectId: 'D3', rating: 'BBB(fp)' }));
    expect(await drifts('D3')).toEqual([]);
  });

  test('an outcome above the rating is upward drift', async () => {
    await book().send(registered('D4', 'A(fp)'), report('D4', '2026-11-30', [['Damson Water', 'AA', 100]]));
    expect(await drifts('D4')).toMatchObject([
      { direction: 'up', severity: 'info', recommendedRating: 'AA(fp)' },
    ]);
  });

  test('unrated holdings raise one alert that names them, and no drift, until a rating arrives', async () => {
    await book().send(
      registered('D5', 'AA(fp)'),
      report('D5', '2026-11-30', [
        ['Elm Agency', 'AAA', 90],
        ['Elm Finance', undefined, 10],
      ]),
    );
    expect(await book().alerts({ subjectId: 'D5' })).toMatchObject([
      { kind: 'data-quality', summary: expect.stringContaining('Elm Finance') },
    ]);
    await book().send(rerated('2026-06-01', 'Elm Finance', 'A'));
    expect(await book().alerts({ subjectId: 'D5' })).toEqual([]);
  });

  test('with no assigned rating, drift is measured against the previous outcome', async () => {
    await book().send(registered('D6'), report('D6', '2026-10-31', [['Fir Mills', 'AA', 100]]));
    expect(await drifts('D6')).toEqual([]);
    await book().send(report('D6', '2026-11-30', [['Fir Mills', 'A', 100]]));
    expect(await drifts('D6')).toMatchObject([
      { direction: 'down', details: { baseline: 'AA(fp)', indicatedOutcome: 'A(fp)' } },
    ]);
  });

  test('thin headroom and a breach of policy warn before any drift', async () => {
    const policy = event('fund.described', '2026-01-15', {
      subjectId: 'D7',
      policy: { removalTrigger: 'A+' },
    });
    // 0.65 × 0.328 + 0.35 × 1 = 0.563, within 3% of 0.575.
    await book().send(
      registered('D7', 'AA(fp)'),
      policy,
      report('D7', '2026-11-30', [
        ['Gorse Gas', 'AA', 65],
        ['Gorse Retail', 'A', 35],
      ]),
    );
    expect((await book().alerts({ subjectId: 'D7' })).map(({ kind }) => kind).sort()).toEqual([
      'policy-breach',
      'thin-headroom',
    ]);
  });

  test('an acknowledged breach reopens when its figure worsens, and not when it eases', async () => {
    const month = (date: string, low: number) =>
      report('D8', date, [
        ['Heath Gas', 'AA', 100 - low],
        ['Heath Retail', 'A', low],
      ]);
    const breaches = () => book().alerts({ subjectId: 'D8', kind: 'policy-breach' });
    const policy = event('fund.described', '2026-01-15', {
      subjectId: 'D8',
      policy: { removalTrigger: 'A+' },
    });
    await book().send(registered('D8', 'AA(fp)'), policy, month('2026-09-30', 10));
    const [{ id, version }] = await breaches();
    await book().api.send('POST', `/alerts/${id}/acknowledge`, { version });
    await book().send(month('2026-10-31', 8));
    expect(await breaches()).toMatchObject([{ id, status: 'acknowledged' }]);
    await book().send(month('2026-11-30', 12));
    expect(await breaches()).toMatchObject([{ id, status: 'open' }]);
  });
}
