import { expect, test } from 'vitest';
import { event, moneyReport, registered } from '../support/events.ts';
import type { Book } from '../support/pipeline.ts';

const moneyFund = (id: string) => registered(id, 'Aaa-mf', { methodology: 'moodys-mmf' });
const restricted = (subjectId: string, date: string, kind: string, expectedRecovery?: number) =>
  event('redemptions.restricted', date, { subjectId, kind, expectedRecovery });

export function gateTimelines(book: () => Book) {
  const gates = (subjectId: string) => book().alerts({ subjectId, kind: 'redemption-gate' });

  test('falling liquidity warns, a gate recommends B-mf, a worse recovery C-mf, and lifting it prompts a review', async () => {
    await book().send(moneyFund('G1'), moneyReport('G1', '2026-10-31', 0.7));
    expect(await gates('G1')).toEqual([]);
    await book().send(moneyReport('G1', '2026-11-30', 0.53));
    expect(await gates('G1')).toMatchObject([{ severity: 'warning', details: { trigger: 'gate-risk' } }]);

    await book().send(restricted('G1', '2026-12-01', 'gate', 0.95));
    const [gate, ...others] = await gates('G1');
    expect([gate, others]).toMatchObject([{ severity: 'critical', recommendedRating: 'B-mf' }, []]);
    await book().send(restricted('G1', '2026-12-03', 'gate', 0.949));
    expect(await gates('G1')).toMatchObject([{ id: gate.id, recommendedRating: 'C-mf' }]);

    await book().send(event('rating.assigned', '2026-12-04', { subjectId: 'G1', rating: 'C-mf' }));
    expect(await gates('G1')).toEqual([]);
    expect(await book().alerts({ subjectId: 'G1' })).toMatchObject([
      { kind: 'scorecard-drift', direction: 'up', mutedBy: 'redemption-gate' },
    ]);

    await book().send(event('redemptions.restored', '2026-12-09', { subjectId: 'G1' }));
    expect((await book().subject('G1')).assignedRating).toBe('C-mf');
    expect((await book().reviews({ subjectId: 'G1' })).map(({ reason }) => reason)).toContain(
      'restriction-lifted',
    );
  });

  test('a gate alerts on a fund that has reported no holdings, and on one that nobody registered', async () => {
    await book().send(
      moneyFund('G2'),
      restricted('G2', '2026-12-01', 'suspension'),
      restricted('G3', '2026-12-01', 'fee'),
    );
    expect(await gates('G2')).toMatchObject([{ severity: 'critical', recommendedRating: 'B-mf' }]);
    expect(await gates('G3')).toMatchObject([{ severity: 'critical' }]);
  });

  test('a mandatory fee is a warning, not a downgrade', async () => {
    await book().send(
      moneyFund('G4'),
      moneyReport('G4', '2026-11-30'),
      restricted('G4', '2026-12-01', 'mandatory-fee'),
    );
    const [fee, ...others] = await gates('G4');
    expect([fee.severity, fee.recommendedRating, others]).toEqual(['warning', undefined, []]);
  });
}
