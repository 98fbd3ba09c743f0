import { expect, test } from 'vitest';
import { attentionOf } from './attention.ts';
import { registered, viewAfter } from './testing.ts';

const deal = viewAfter([registered(undefined, 'ri-sme-cdo')]);

/** Each tranche is "assigned outcome", most senior first, and they are called A, B and C. */
test.each([
  ['the lowest, when none has moved', ['AAA AAA', 'A A', 'BBB BBB'], 'C', 0],
  ['a junior one that has collapsed', ['AAA AAA', 'A A', 'BBB CCC'], 'C', 9],
  ['the furthest below its rating, though another is lower', ['AAA A', 'BB BB-'], 'A', 5],
  ['one in default, though another has fallen further', ['AAA BB', 'CC D'], 'B', 11],
  ['the lowest, when none has been rated', ['- AAA', '- B'], 'B', 0],
  ['the most junior, among equals', ['- AAA', '- CC', '- CC'], 'C', 0],
  ['the lowest, when one has risen', ['A AAA', 'BBB BBB'], 'B', 0],
])('the worst tranche is %s', (_, tranches, trancheId, stepsBelow) => {
  const items = tranches.map((tranche, at) => {
    const [rating, outcome = null] = tranche.split(' ');
    return { trancheId: 'ABC'.charAt(at), rating: rating === '-' ? undefined : rating, outcome };
  });
  expect(attentionOf({ ...deal, items, ended: false }, [])).toMatchObject({
    worstTranche: { trancheId },
    stepsBelow,
  });
});
