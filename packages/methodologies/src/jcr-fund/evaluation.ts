import type { Holding } from '@notchwatch/events';
import { letterNotch, letterSymbol, notchDown, type Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { describeOpinion, opinionInForce, preferredOpinion, type Opinion } from '../credit/opinion.ts';
import { SENIOR_CLASSES } from '../credit/rating-classes.ts';
import {
  coversOf,
  lowerOfLastAndSovereign,
  readingIssuers,
  sovereignOpinions,
  uncoveredShare,
  type Backing,
} from '../funds/backing.ts';
import { hasDefaulted, inDefault, shareOf, type Claim, type Grading } from '../funds/claims.ts';
import { isCash, owedOn, type Fund } from '../funds/fund.ts';
import { supported } from '../funds/support.ts';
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

function chosen(opinions: readonly Opinion[], parameters: Parameters): Opinion | undefined {
  const opinion = opinions.length === 1 ? opinions[0] : preferredOpinion(opinions, PREFERRED);
  if (opinion?.source === 'analyst' || opinion?.source === 'jcr') return opinion;
  if (opinion && opinion.source !== 'estimate' && parameters.otherAgencies === 'lowest') return opinion;
  return opinions.find(({ source }) => source === 'estimate');
}

function grade(fund: Fund, backing: Backing, parameters: Parameters): Grading {
  const notchOf = ({ term, notch }: Opinion) =>
    term === 'short' ? notchDown(notch, -parameters.shortTermNotchesUp) : notch;
  const among = (opinions: readonly Opinion[]) =>
    opinionInForce(opinions, (some) => chosen(some, parameters), notchOf);
  const own = among(backing.opinions) ?? among(backing.learned ?? []);
  const state = !own || own.withdrawnOn ? among(sovereignOpinions(fund, backing)) : undefined;
  const opinion = lowerOfLastAndSovereign(own, state, notchOf);
  const rated = opinion && notchOf(opinion);
  if (!opinion || !rated || (opinion.withdrawnOn && rated < letterNotch(parameters.unratedAs))) {
    const source = opinion ? `Unrated: ${describeOpinion(opinion)}` : 'Unrated';
    return { backing, notch: letterNotch(parameters.unratedAs), opinion, unrated: true, source };
  }
  const source = describeOpinion(opinion) + (opinion === state ? ', sovereign' : '');
  return { backing, notch: rated, opinion, unrated: false, source };
}

const GUARANTEE = ['guarantee'];

/** `own` is the grading of its issuer. */
function claimsOf(
  fund: Fund,
  holding: Holding,
  own: Grading,
  amount: number,
  parameters: Parameters,
): Claim[] {
  if (own.backing.reportedDefault) return [{ holding, role: 'issuer', amount, grading: inDefault(own) }];
  if (!holding.supports) return [{ holding, role: 'issuer', amount, grading: own }];

  const covers = coversOf(holding, GUARANTEE);
  const claims = covers.map(({ provider, share }): Claim => {
    const { role, grading } = supported(fund, holding, provider, {
      grade: (backing) => grade(fund, backing, parameters),
      classes: SENIOR_CLASSES,
      leads: 'security',
      isGuarantee: true,
    });
    return { holding, role: role === 'provider' ? 'guarantor' : role, amount: amount * share, grading };
  });
  const rest = uncoveredShare(covers);
  return rest > 0 ? [...claims, { holding, role: 'issuer', amount: amount * rest, grading: own }] : claims;
}

const isWrittenOff = ({ marketValue, parValue = 0 }: Holding, parameters: Parameters): boolean =>
  marketValue === 0 || (marketValue < parValue / 2 && marketValue <= parValue * parameters.writtenOffShare);

/** A default that has been written off, or that strikes cash, would otherwise have no weight, and flatter the score. */
function defaultsWithoutWeight(fund: Fund, holding: Holding, own: Grading, parameters: Parameters): Claim[] {
  const claims = claimsOf(fund, holding, own, 1, parameters);
  if (!claims.every(({ grading }) => hasDefaulted(grading))) return [];
  const owed = isWrittenOff(holding, parameters) ? owedOn(fund, holding) : holding.marketValue;
  return claims.map((claim) => ({ ...claim, amount: claim.amount * owed }));
}

export interface Portfolio {
  readonly claims: readonly Claim[];
  readonly whole: number;
  readonly leftOut: { readonly cash: number; readonly derivatives: number; readonly negative: number };
  readonly score: number;
  readonly unratedShare: number;
  /** The score if every unrated asset proved to be AAA, or as good as its last rating where one is known. */
  readonly bestScore: number;
}

export function scoreOf({ grading }: Claim, { scores }: Parameters): number {
  return scores[evaluationOf(grading.notch)];
}

/** Section 3(2): evaluate each asset, convert by Table 1, and weight by market value. */
export function evaluate(fund: Fund, parameters: Parameters): Portfolio {
  const claims: Claim[] = [];
  const left = { cash: [] as number[], derivatives: [] as number[], negative: [] as number[] };
  const gradeIssuer = readingIssuers(fund, (backing) => grade(fund, backing, parameters));
  fund.report.holdings.forEach((holding, at) => {
    const { instrumentType, marketValue } = holding;
    const isAsset = instrumentType !== 'derivative' && marketValue >= 0;
    const defaults =
      isAsset && (isWrittenOff(holding, parameters) || isCash(holding))
        ? defaultsWithoutWeight(fund, holding, gradeIssuer(holding, at), parameters)
        : undefined;
    if (defaults?.length) claims.push(...defaults);
    else if (isCash(holding)) left.cash.push(marketValue);
    else if (instrumentType === 'derivative') left.derivatives.push(marketValue);
    else if (marketValue < 0) left.negative.push(marketValue);
    else if (marketValue > 0) {
      for (const claim of claimsOf(fund, holding, gradeIssuer(holding, at), marketValue, parameters))
        claims.push(claim);
    }
  });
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
    bestScore: mean(
      ({ grading: { unrated, opinion, notch } }) =>
        parameters.scores[evaluationOf(unrated ? (opinion?.notch ?? 1) : notch)],
    ),
  };
}
