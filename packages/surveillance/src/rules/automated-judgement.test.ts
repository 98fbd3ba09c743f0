import { expect, test } from 'vitest';
import { bond, holds, registered, viewAfter } from '../testing.ts';
import { automatedJudgement } from './automated-judgement.ts';

const under = (outcome: string | null) => ({
  methodology: outcome?.endsWith('-mf') ? 'moodys-mmf' : 'jcr-fund',
  outcomes: { '': outcome },
  findings: [],
});

test.each([
  ['it hides a drift', 'AA(fp)', 'AA(fp)', 'A(fp)', ['critical']],
  ['it lifts the outcome above the rating', 'A(fp)', 'AA(fp)', 'A(fp)', ['warning']],
  ['it lowers the outcome', 'AA(fp)', 'A(fp)', 'AA(fp)', []],
  ['the facts alone give no outcome', 'AA(fp)', 'AA(fp)', null, ['warning']],
  ['another scale hides a drift', 'AA(fp)', 'Aaa-mf', 'A(fp)', ['critical']],
  ['another scale, with no drift to hide', 'AA(fp)', 'Aaa-mf', 'AA(fp)', []],
  ['another scale, for a fund with no rating', undefined, 'Aaa-mf', 'A(fp)', ['warning']],
  ['and from the top of the old one', undefined, 'Aaa-mf', 'AAA(fp)', []],
])('automatedJudgement: %s', (_, rating, actual, without, severities) => {
  const view = viewAfter([registered(rating), holds('2026-11-30', [bond('Alder', 'AA', 100)])]);
  const automated = { judgements: [], count: 1, with: under(actual), without: under(without) };
  const history = view.history.map((point) => ({ ...point, automated }));
  expect(automatedJudgement({ ...view, history }).map(({ severity }) => severity)).toEqual(severities);
});
