// Measures name matching on the model-labelled pairs: npx tsx test/obligors/pairs.ts [tuning|held-out]
// Only the tuning part's mistakes are listed, so that no rule is fitted to the other.
import { readFileSync } from 'node:fs';
import { matchesOfChange } from '@notchwatch/methodologies';
import Papa from 'papaparse';

type Pair = Record<'part' | 'label' | 'a' | 'b', string>;

export function measure(part: string) {
  const text = readFileSync(new URL('model-labelled-pairs.csv', import.meta.url), 'utf8');
  const pairs = Papa.parse<Pair>(text, { header: true })
    .data.filter((pair) => pair.part === part)
    .map((pair) => {
      const { isMatched, proposal } = matchesOfChange({ issuer: pair.b }, [{ name: pair.a }], [], false);
      return { ...pair, result: isMatched ? 'joined' : proposal ? 'proposed' : 'apart' };
    });
  const count = (result: string, label: string) =>
    pairs.filter((pair) => pair.result === result && pair.label === label).length;
  const byLabel = (result: string) => ({
    same: count(result, 'same'),
    arm: count(result, 'issuing-arm'),
    different: count(result, 'different'),
  });
  return { pairs, joined: byLabel('joined'), proposed: byLabel('proposed'), apart: byLabel('apart') };
}

if (process.argv[1] === import.meta.filename) {
  const { pairs, ...counts } = measure(process.argv[2] ?? 'tuning');
  console.table(counts);
  for (const { part, label, result, a, b } of pairs) {
    const isRight =
      label === 'different'
        ? result === 'apart'
        : result === 'proposed' || (result === 'joined' && label === 'same');
    if (part === 'tuning' && !isRight) console.log(`${label}, but ${result}: ${a} | ${b}`);
  }
}
