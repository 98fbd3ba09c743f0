import { expect, test } from 'vitest';
import { openReport, type Target } from './verdict.ts';

function newReport() {
  const lines: string[] = [];
  return { lines, ...openReport((line) => lines.push(line)) };
}

test.each<[Target, number]>([
  [{ value: 249, most: 250, unit: ' ms' }, 0],
  [{ value: 250, most: 250, unit: ' ms' }, 0],
  [{ value: 250.1, most: 250, unit: ' ms' }, 1],
  [{ value: 100, least: 100, unit: '×' }, 0],
  [{ value: 99.9, least: 100, unit: '×' }, 1],
  [{ value: NaN, most: 250, unit: ' ms' }, 1],
  [{ value: Infinity, least: 100, unit: '×' }, 1],
])('%o ends a check with %i, and a plain run with 0', (target, status) => {
  const { report, finish, lines } = newReport();
  report('A measure', '', target);
  expect(lines[0]).toMatch(status ? /: MISSED$/ : /: met$/);
  expect([finish(true), finish(false)]).toEqual([status, 0]);
});

test('a miss is not forgotten after a later target is met, and is named with its benchmark', () => {
  const { begin, report, finish, lines } = newReport();
  begin('embedded');
  report('Month-end', '13 s', { value: 6, most: 5, unit: '×' });
  begin('distributed');
  report('Month-end', '11 s', { value: 4, most: 5, unit: '×' });
  report('Disk', '60 bytes');
  expect(finish(true)).toBe(1);
  expect(lines.slice(-2)).toEqual([
    '\nTargets met: 1 of 2.',
    '  embedded: Month-end: 6.00×, target at most 5×: MISSED',
  ]);
});

test('a target that could not be measured fails a check', () => {
  const { skip, finish } = newReport();
  skip('Scoring', 'no python3 has pandas');
  expect([finish(true), finish(false)]).toEqual([1, 0]);
});
