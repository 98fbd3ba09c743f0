import { expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import type { Book } from '../support/pipeline.ts';

export function recordTimelines(book: () => Book) {
  const outcome = async (id: string) => (await book().subject(id)).outcome;

  test('a repeated event changes nothing', async () => {
    const events = [registered('R1', 'AA(fp)'), report('R1', '2026-11-30', [['Larch Bank', 'A', 100]])];
    await book().send(events);
    const before = await book().alerts({ subjectId: 'R1' });
    expect(await book().send(events)).toMatchObject({ stored: 0, repeated: 2, subjects: [] });
    expect(await book().alerts({ subjectId: 'R1' })).toEqual(before);
  });

  test("a correction replaces the report that it amends, both stay on record, and last month's file does not displace this month's", async () => {
    await book().send(
      registered('R2', 'AA(fp)'),
      report('R2', '2026-11-30', [['Maple Bank', 'AA', 100]], { revision: 1 }),
    );
    await book().send(
      report('R2', '2026-11-30', [['Maple Bank', 'BBB', 100]]),
      report('R2', '2026-10-31', [['Maple Bank', 'AA-', 100]]),
    );
    expect(await book().subject('R2')).toMatchObject({ asOf: '2026-11-30', outcome: 'AA(fp)' });
    expect(await book().api.list('/events', { subjectId: 'R2', type: 'holdings.reported' })).toHaveLength(3);
  });

  test('a printed rating gives way to a recent cut, and to a later change', async () => {
    await book().send(
      registered('R3', 'AA(fp)'),
      report('R3', '2026-11-30', [['Nettle Bank', 'AA', 100]]),
      rerated('2026-11-01', 'Nettle Bank', 'BBB'),
    );
    expect(await outcome('R3')).toBe('BBB(fp)');
    await book().send(rerated('2026-12-01', 'Nettle Bank', 'A'));
    expect(await outcome('R3')).toBe('A(fp)');
  });

  test('a rating change touches only those who hold the obligor now, or a name that may be it', async () => {
    await book().send(
      ['R4', 'R5', 'R6'].map((id) => registered(id)),
      report('R4', '2026-11-30', [['Oak Bank', 'AA', 100]]),
      report('R5', '2026-11-30', [['Oak Bank Trust', 'AA', 100]]),
      report('R6', '2026-10-31', [['Oak Bank', 'AA', 100]]),
      report('R6', '2026-11-30', [['Oak Gas', 'AA', 100]]),
    );
    expect((await book().send(rerated('2026-12-01', 'Oak Bank', 'A'))).subjects).toEqual(['R4', 'R5']);
    expect([await outcome('R4'), await outcome('R5')]).toEqual(['A(fp)', 'AA(fp)']);
  });

  test('an alias rescores whoever it affects', async () => {
    await book().send(
      registered('R7'),
      report('R7', '2026-11-30', [['Matsu Ginko', undefined, 100]]),
      rerated('2026-06-01', 'Pine Bank', 'AA'),
    );
    // With no holding rated, there is no outcome.
    expect(await outcome('R7')).toBeNull();
    await book().send(
      event('obligor.registered', '2026-12-01', { name: 'Pine Bank', aliases: ['Matsu Ginko'] }),
    );
    expect(await outcome('R7')).toBe('AA(fp)');
    await book().send(rerated('2026-12-02', 'Pine Bank', 'A'));
    expect(await outcome('R7')).toBe('A(fp)');
  });

  test('holdings of a fund that nobody registered are kept, and scored once it is', async () => {
    await book().send(report('R8', '2026-11-30', [['Quince Bank', 'AA', 100]]));
    expect(await book().alerts({ subjectId: 'R8' })).toMatchObject([
      { kind: 'data-quality', details: { trigger: 'no-methodology' } },
    ]);
    await book().send(registered('R8', 'AA(fp)'));
    expect([await outcome('R8'), await book().alerts({ subjectId: 'R8' })]).toEqual(['AA(fp)', []]);
  });

  test('years of rating history raise no alerts about the past', async () => {
    const years = ['2022', '2023', '2024', '2025', '2026'];
    await book().send(
      registered('R9', 'AA(fp)'),
      years.map((year) => report('R9', `${year}-11-30`, [['Rowan Bank', undefined, 100]])),
      ['2020-01-01', '2026-09-01'].map((date) => rerated(date, 'Rowan Bank', 'AA')),
    );
    await book().send(
      years.flatMap((year) => [
        rerated(`${year}-03-01`, 'Rowan Bank', 'BB', 'negative'),
        rerated(`${year}-09-01`, 'Rowan Bank', 'AA'),
      ]),
    );
    expect(await book().alerts({ subjectId: 'R9', status: 'all' })).toEqual([]);
  });
}
