import {
  countryName,
  governmentShown,
  issuerName,
  type Holding,
  type HoldingsReport,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { listOf } from '../core/format.ts';
import type { Fund } from './fund.ts';

const HOW_TO_MEND = 'Give each a country or an ISIN, or name the government as its issuer.';

const GOVERNMENT_PAPER = new WeakMap<HoldingsReport, readonly Holding[]>();

/** The holdings that are a government's, under a name that does not say which. */
function governmentPaperIn(report: HoldingsReport): readonly Holding[] {
  let paper = GOVERNMENT_PAPER.get(report);
  if (!paper) {
    paper = report.holdings.filter((holding) => holding.issuer && governmentShown(holding.issuer, holding));
    GOVERNMENT_PAPER.set(report, paper);
  }
  return paper;
}

/** Says which government paper does not show whose it is, and how to mend that. */
export function governmentWarnings({ report, credit, country: home }: Fund): Warning[] {
  const doubtful = governmentPaperIn(report).flatMap((holding) => {
    const { issuer, description } = holding;
    const shown = issuer === undefined ? undefined : governmentShown(issuer, holding);
    if (!issuer || !shown || shown.by === 'holding') return [];
    const name = issuer.startsWith('Unnamed') ? (description ?? issuer) : issuer;
    if (shown.country) return shown.country === (home ?? 'US') ? [] : [{ ...shown, name }];
    // An analyst may have merged it into a government.
    const { key } = credit.obligor({ name: issuerName(issuer, holding) });
    return key.startsWith('sovereign:') ? [] : [{ ...shown, name }];
  });
  return [...groupBy(doubtful, ({ country }) => country)].map(([country, some]) => {
    const names = listOf([...new Set(some.map(({ name }) => name))].sort());
    return country
      ? {
          code: 'government-assumed',
          message: `Taken for the debt of ${countryName(country)} by name and currency alone: ${names}. ${HOW_TO_MEND}`,
        }
      : {
          code: 'government-unnamed',
          message: `The report does not say which government owes these, so no sovereign's rating reaches them: ${names}. ${HOW_TO_MEND}`,
          concern: 'data-quality',
        };
  });
}
