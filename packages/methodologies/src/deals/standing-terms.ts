import type { DealTerms, RecordedEvent } from '@notchwatch/events';
import type { Warning } from '../core/assessment.ts';
import { inWords, listOf } from '../core/format.ts';

/** Terms that only ever count against a deal. */
const RISKS = [
  'country',
  'foreignCurrency',
  'dilution',
  'interestMismatch',
  'legalMaturity',
  'triggers',
] as const;

/** The risks that earlier terms stated, and that later ones pass over in silence. */
function droppedRisks(before: DealTerms, now: DealTerms) {
  // A swap that is gone leaves open the mismatch that it hedged.
  const unhedged = before.swap && before.swap.kind !== 'currency' && !now.swap ? 1 : undefined;
  const stated = { ...before, interestMismatch: before.interestMismatch ?? unhedged };
  const stillStated = new Map(Object.entries(now.legal ?? {}));
  return {
    risks: RISKS.flatMap((name) =>
      stated[name] && now[name] === undefined ? [[name, stated[name]] as const] : [],
    ),
    failed: Object.entries(before.legal ?? {}).filter(
      ([name, met]) => met === false && stillStated.get(name) === undefined,
    ),
  };
}

/**
 * The latest terms, with each risk or failed legal test that they leave out as it was last stated: silence is no good
 * news. Terms of the same date are a correction, and replace the others whole.
 */
export function standingTerms(described: readonly RecordedEvent<'deal.described'>[]): {
  terms: Partial<DealTerms>;
  warnings: Warning[];
} {
  let terms: DealTerms | undefined;
  let kept: string[] = [];
  for (const [index, { data, effectiveDate }] of described.entries()) {
    if (described[index + 1]?.effectiveDate === effectiveDate) continue;
    const { risks, failed } = droppedRisks(terms ?? data, data);
    const legal = failed.length > 0 ? { legal: { ...data.legal, ...Object.fromEntries(failed) } } : {};
    terms = { ...data, ...Object.fromEntries(risks), ...legal };
    kept = [...risks, ...failed].map(([name]) => inWords(name).toLowerCase());
  }
  const message = `The latest terms leave out ${listOf(kept, kept.length)}, so what earlier terms showed stands. State each to change it.`;
  return { terms: terms ?? {}, warnings: kept.length > 0 ? [{ code: 'terms-left-out', message }] : [] };
}
