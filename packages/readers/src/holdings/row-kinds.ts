import { memoise } from '@notchwatch/ratings';
import { wordsOf } from '../text/words.ts';
import type { HoldingRow } from './columns.ts';

/** A row of a holdings table that is no position: it describes the report, or adds to a holding. */
export type MemoKind = 'investor' | 'liquidity-line' | 'liquidity' | 'report' | 'support' | 'collateral';

const LABELS: readonly (readonly [RegExp, MemoKind])[] = [
  [/^((top|largest|major)( \d+)? )?(investor|shareholder|unitholder)s?$|^(投資家|受益者)$/, 'investor'],
  [/^(committed )?liquidity lines?$/, 'liquidity-line'],
  [/^liquidity( readings?)?$/, 'liquidity'],
  [/^report$/, 'report'],
  [/^(support|guarantee|demand feature|enhancement)$/, 'support'],
  [/^collateral$/, 'collateral'],
];

const kindOfLabel = memoise((label: string) => {
  const words = wordsOf(label);
  return LABELS.find(([pattern]) => pattern.test(words))?.[1] ?? 'holding';
});

export function memoKindOf(row: HoldingRow): MemoKind | undefined {
  const valued = (row.market_value as number | undefined) !== undefined;
  if (row.instrument_type === undefined && (row.issuer as string | undefined) === undefined) {
    if (row.investor !== undefined) return 'investor';
    if (!valued && row.liquidity_date !== undefined) return 'liquidity';
  }
  const label = row.instrument_type ?? row.section;
  const kind = label === undefined ? 'holding' : kindOfLabel(label);
  if (kind === 'holding') return undefined;
  // Managers also give positions the type "Liquidity" or "Collateral", and those have a value.
  return valued && kind !== 'investor' && kind !== 'liquidity-line' ? undefined : kind;
}
