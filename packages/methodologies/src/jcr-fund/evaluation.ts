import type { Holding } from '@notchwatch/events';
import {
  AGENCY_NAMES,
  DEFAULT_NOTCH,
  isAgency,
  letterNotch,
  letterSymbol,
  notchDown,
  type Notch,
} from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { preferredOpinion, SENIOR_CLASSES } from '../credit/credit-book.ts';
import type { Opinion } from '../credit/rating-history.ts';
import {
  coversOf,
  issuerBacking,
  providerBacking,
  sovereignOpinions,
  uncoveredShare,
  unsupportedBacking,
  type Backing,
} from '../funds/backing.ts';
import { shareOf, type Claim, type Grading } from '../funds/claims.ts';
import { isCash, type Fund } from '../funds/fund.ts';
import type { Evaluation, Parameters } from './parameters.ts';

export const SCALE = ['AAA(fp)', 'AA(fp)', 'A(fp)', 'BBB(fp)', 'N(fp)'] as const;

/** Table 2. A threshold belongs to the better grade. */
export function gradeOf(score: number, { thresholds }: Parameters): number {
  return thresholds.filter((threshold) => score > threshold).length;
}

export const symbolOf = (grade: number): string => SCALE[grade] ?? 'N(fp)';

/** Table 1 has one CCC, and no symbol for default. */
export function evaluationOf(notch: Notch): Evaluation {
  const symbol = letterSymbol(notch);
  if (symbol === 'CCC+' || symbol === 'CCC-') return 'CCC';
  return symbol === 'D' ? 'C' : symbol;
}

const PREFERRED = ['analyst', 'jcr'] as const;
const OTHER_SOURCES = { analyst: 'Analyst', estimate: 'Credit estimate', unattributed: 'Agency not named' };

function chosen(opinions: readonly Opinion[], parameters: Parameters): Opinion | undefined {
  const opinion = opinions.length === 1 ? opinions[0] : preferredOpinion(opinions, PREFERRED);
  if (opinion?.source === 'analyst' || opinion?.source === 'jcr') return opinion;
  if (opinion && opinion.source !== 'estimate' && parameters.otherAgencies === 'lowest') return opinion;
  return opinions.find(({ source }) => source === 'estimate');
}

function grade(fund: Fund, backing: Backing, parameters: Parameters): Grading {
  const own = chosen(backing.opinions, parameters);
  const opinion = own ?? chosen(sovereignOpinions(fund, backing), parameters);
  if (!opinion) {
    return { backing, notch: letterNotch(parameters.unratedAs), opinion, unrated: true, source: 'Unrated' };
  }
  const notch =
    opinion.term === 'short' ? notchDown(opinion.notch, -parameters.shortTermNotchesUp) : opinion.notch;
  const by = isAgency(opinion.source) ? AGENCY_NAMES[opinion.source] : OTHER_SOURCES[opinion.source];
  return {
    backing,
    notch,
    opinion,
    unrated: false,
    source: `${by} ${opinion.symbol}${own ? '' : ', sovereign'}`,
  };
}

const GUARANTEE = ['guarantee'];

function claimsOf(fund: Fund, holding: Holding, parameters: Parameters): Claim[] {
  const amount = holding.marketValue;
  const own = grade(fund, issuerBacking(fund, holding), parameters);
  if (holding.defaulted) {
    const grading = { ...own, notch: DEFAULT_NOTCH, unrated: false, source: 'Reported in default' };
    return [{ holding, role: 'issuer', amount, grading }];
  }
  if (!holding.supports) return [{ holding, role: 'issuer', amount, grading: own }];

  const covers = coversOf(holding, GUARANTEE);
  const alone = grade(fund, unsupportedBacking(fund, holding), parameters);
  const claims = covers.map(({ provider, share }): Claim => {
    const through = (ratings: Holding['ratings']) =>
      grade(fund, providerBacking(fund, holding, { ...provider, ratings }, SENIOR_CLASSES), parameters);
    // The security's printed rating rests on the guarantee, so the guarantor's later changes supersede it.
    const printed = through(holding.ratings);
    const guaranteed = printed.unrated ? through(provider.ratings) : printed;
    const onIssuer = !alone.unrated && (guaranteed.unrated || alone.notch < guaranteed.notch);
    return {
      holding,
      role: onIssuer ? 'issuer' : 'guarantor',
      amount: amount * share,
      grading: onIssuer ? alone : guaranteed,
    };
  });
  const rest = uncoveredShare(covers);
  return rest > 0 ? [...claims, { holding, role: 'issuer', amount: amount * rest, grading: own }] : claims;
}

export interface Portfolio {
  readonly claims: readonly Claim[];
  readonly whole: number;
  readonly leftOut: { readonly cash: number; readonly derivatives: number; readonly negative: number };
  readonly score: number;
  readonly unratedShare: number;
  /** The score if every unrated asset proved to be AAA. */
  readonly bestScore: number;
}

export function scoreOf({ grading }: Claim, { scores }: Parameters): number {
  return scores[evaluationOf(grading.notch)];
}

/** Section 3(2): evaluate each asset, convert by Table 1, and weight by market value. */
export function evaluate(fund: Fund, parameters: Parameters): Portfolio {
  const claims: Claim[] = [];
  const left = { cash: [] as number[], derivatives: [] as number[], negative: [] as number[] };
  for (const holding of fund.report.holdings) {
    if (isCash(holding)) left.cash.push(holding.marketValue);
    else if (holding.instrumentType === 'derivative') left.derivatives.push(holding.marketValue);
    else if (holding.marketValue < 0) left.negative.push(holding.marketValue);
    else if (holding.marketValue > 0) claims.push(...claimsOf(fund, holding, parameters));
  }
  const whole = sumOf(claims, ({ amount }) => amount);
  const mean = (valueOf: (claim: Claim) => number) =>
    shareOf(
      sumOf(claims, (claim) => claim.amount * valueOf(claim)),
      whole,
    );
  const total = (amounts: number[]) => settle(sumOf(amounts, Number));
  return {
    claims,
    whole,
    leftOut: { cash: total(left.cash), derivatives: total(left.derivatives), negative: total(left.negative) },
    score: mean((claim) => scoreOf(claim, parameters)),
    unratedShare: mean(({ grading }) => Number(grading.unrated)),
    bestScore: mean((claim) => (claim.grading.unrated ? parameters.scores.AAA : scoreOf(claim, parameters))),
  };
}
