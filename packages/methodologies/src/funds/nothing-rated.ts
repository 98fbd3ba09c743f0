import { sumOf } from '../core/arithmetic.ts';
import { RATINGS_MISSING } from '../learning/offer.ts';
import { hasDefaulted, namesBySize, type Claim } from './claims.ts';
import type { Fund } from './fund.ts';
import { governmentWarnings } from './unnamed-governments.ts';

/** A rating that was withdrawn, a default and another agency's rating all say something of a claim. */
const isKnown = ({ grading }: Claim): boolean =>
  !grading.unrated ||
  grading.opinion !== undefined ||
  grading.backing.opinions.length > 0 ||
  hasDefaulted(grading);

const HOW_TO_RATE_SHARES =
  "Most of the assets are shares in other funds, which are not looked through. Supply one of these: the other fund's holdings under this fund's id; its credit quality and average life, in the columns look_through_rating and look_through_wal_days; or a rating change with the agency analyst, under the name that the shares have here.";

/** What is missing, if no rating bears on any claim: the outcome would then rest on the input for unrated paper alone. */
export function missingRatings(fund: Fund, claims: readonly Claim[]): string[] | undefined {
  const named = claims.filter(({ grading }) => grading.backing.obligor !== undefined);
  if (named.length === 0 || named.some(isKnown)) return undefined;
  const whole = sumOf(claims, ({ amount }) => amount) || 1;
  const national = named.some(({ grading }) => grading.backing.offScale.length > 0);
  const inFunds = sumOf(named, ({ holding, amount }) =>
    holding.instrumentType === 'fund-share' ? amount : 0,
  );
  const feeder =
    fund.report.doubts?.filter(({ code }) => code === 'feeder-fund').map(({ message }) => message) ?? [];
  return [
    `${RATINGS_MISSING}: no holding has one that can be used${national ? ', since national and unknown scales count as none' : ''}. Give ratings or credit estimates for ${namesBySize(named, whole)}.`,
    ...feeder,
    ...(inFunds * 2 > whole ? [HOW_TO_RATE_SHARES] : []),
    ...governmentWarnings(fund).map(({ message }) => message),
  ];
}
