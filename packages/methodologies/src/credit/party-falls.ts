import {
  addMonths,
  compareText,
  countryName,
  RATING_CLASSES,
  type IsoDate,
  type Mention,
  type RatingClass,
} from '@notchwatch/events';
import { DEFAULT_NOTCH, LOWEST_INVESTMENT_GRADE } from '@notchwatch/ratings';
import { groupBy, settle, sumOf } from '../core/arithmetic.ts';
import type { Assessment, PartyFall } from '../core/assessment.ts';
import { learnedClaims } from '../learning/party-claims.ts';
import type { CreditBook, RatingsThen } from './credit-book.ts';
import type { Named, NamedNow } from './named-now.ts';
import type { Obligor } from './obligor-register.ts';
import { isDefault, preferredOpinion, sourceName, type Opinion } from './opinion.ts';
import { classesFor, SENIOR_CLASSES } from './rating-classes.ts';
import { inOrder, isRated, reaches } from './statements.ts';

/** A fall of this many notches within this many months is news, wherever it ends. Both are ours. */
const STEEP_NOTCHES = 3;
const STEEP_MONTHS = 12;

/** The classes in which a fall is the party's own. In any other, such as subordinated debt, only a default is. */
export const OWN_CLASSES: readonly RatingClass[] = [
  'deposit',
  'counterparty-rating',
  'counterparty-assessment',
  ...SENIOR_CLASSES,
];

const DEPOSIT: readonly RatingClass[] = ['deposit'];

type Fall = Pick<PartyFall, 'kind' | 'source' | 'from' | 'to' | 'notch' | 'date'>;

/** Each party's mentions, and those of the parents and sovereigns behind them that have ratings on record. */
function byParty(named: readonly Named[], credit: CreditBook): Map<Obligor, Named[]> {
  const parties = groupBy(named, ({ mention }) => credit.obligor(mention));
  const held = new Set(parties.keys());
  for (const obligor of held) {
    if (!obligor.country && obligor.familyKey === obligor.key) continue;
    // Its subsidiaries reach its parents and its state by themselves.
    const mentions = (parties.get(obligor) ?? []).filter(({ behind }) => !behind);
    const parents = obligor.familyKey === obligor.key ? [] : credit.parents(obligor);
    const countries = [obligor, ...parents.filter((parent) => held.has(parent))].flatMap(
      ({ country }) => country ?? [],
    );
    const state = [...new Set(countries)].map((country) => credit.obligor({ name: countryName(country) }));
    for (const other of new Set([...parents, ...state])) {
      if (other === obligor || (credit.announcements(other).length === 0 && !parties.has(other))) continue;
      const role = parents.includes(other) ? 'parent' : 'sovereign';
      const known = parties.get(other) ?? [];
      for (const { mention, printedOn } of mentions) {
        const { amount, share } = mention;
        known.push({
          mention: { key: other.key, name: other.name, role, amount, share },
          printedOn,
          behind: mention,
        });
      }
      parties.set(other, known);
    }
  }
  return parties;
}

const isWeak = ({ bestNotch }: Opinion): boolean => bestNotch > LOWEST_INVESTMENT_GRADE;

/** What a source said at one time. Before it had spoken, the lowest that the agencies said stands in. */
function levelAt(then: RatingsThen | undefined, { source }: Opinion): Opinion | undefined {
  const opinions = then?.opinions ?? [];
  return (
    opinions.find((opinion) => opinion.source === source) ?? preferredOpinion(opinions, []) ?? opinions[0]
  );
}

const isWhileNamed = ({ date, origin }: RatingsThen, since: IsoDate): boolean =>
  date > since || (date === since && origin === 'change');

/** The fall, since the party was first named, that a source's present rating has not recovered from. */
function fallOf(
  now: Opinion,
  timeline: readonly RatingsThen[],
  since: IsoDate,
  wasWeak: boolean,
): Fall | undefined {
  const by = now.learned ? `, as printed by ${now.learned.fund}` : '';
  const fall = { source: sourceName(now.source) + by, to: now.symbol, notch: now.bestNotch };
  const levels = timeline.map((then) => levelAt(then, now));
  if (isDefault(now)) {
    const from = levels.findLast((level) => level && !isDefault(level))?.symbol;
    return { ...fall, kind: 'default', from, notch: DEFAULT_NOTCH, date: now.since };
  }

  let found: Fall | undefined;
  timeline.forEach((then, at) => {
    const [before, level] = [levels[at - 1], levels[at]];
    if (!level || !isWhileNamed(then, since) || (before && level.bestNotch <= before.notch)) return;
    // A first print tells what was so already. A first announcement is a change.
    if (!before && (then.origin !== 'change' || wasWeak)) return;
    const yearAgo = addMonths(then.date, -STEEP_MONTHS);
    const peak = levels
      .slice(0, at)
      .filter((_, earlier) => {
        const next = timeline[earlier + 1];
        return next && next.date > yearAgo && (!wasWeak || isWhileNamed(next, since));
      })
      .reduce((best, other) => (other && (!best || other.notch < best.notch) ? other : best), undefined);
    const crossed = isWeak(level) && isWeak(now) && !(before && isWeak(before));
    const steep = peak && Math.min(level.bestNotch, now.bestNotch) - peak.notch >= STEEP_NOTCHES;
    if (!crossed && !steep && !found) return;
    const kind = crossed || found?.kind === 'below-investment-grade' ? 'below-investment-grade' : 'notches';
    found = { ...fall, kind, from: found?.from ?? (steep ? peak : before)?.symbol, date: then.date };
  });
  return found;
}

/** A party's ratings are followed for each thing that is held of it, and for each other class that is announced. */
function claimsOn(obligor: Obligor, named: readonly Named[], credit: CreditBook) {
  // Where senior debt has a history of its own, its fall is measured on that, and not from a deposit's higher rating.
  const isApart =
    credit.announcements(obligor).filter(({ ratingClass }) => ratingClass === 'senior-unsecured').length > 1;
  const classesOf = ({ ratedAs }: Mention) =>
    ratedAs === 'deposit' && isApart ? DEPOSIT : classesFor(ratedAs);
  const alike = groupBy(named, ({ mention, printedOn }) =>
    credit.ratings(mention, { printedOn, classes: classesFor(mention.ratedAs) }),
  );
  const held = [...alike.values()].flatMap((same) =>
    same.slice(0, 1).map(({ mention, printedOn }) => ({
      mention,
      printedOn,
      classes: classesOf(mention),
      isHeld: true,
    })),
  );
  // A claim with a print says more than the same claim without, since a later print can end an announcement.
  const printed = held.filter(
    ({ mention, classes }) => mention.ratings?.length && classes === SENIOR_CLASSES,
  );
  const claims = held.filter(
    (claim) =>
      printed.length === 0 ||
      claim.mention.ratings?.length ||
      claim.classes !== SENIOR_CLASSES ||
      claim.mention.securityId ||
      claim.mention.defaulted,
  );
  const covered = claims.some(({ classes }) => classes === SENIOR_CLASSES) ? SENIOR_CLASSES : [];
  const announced = new Set(credit.announcements(obligor).map(({ ratingClass }) => ratingClass));
  const others = RATING_CLASSES.filter(
    (name) =>
      announced.has(name) && !covered.includes(name) && !claims.some(({ classes }) => classes[0] === name),
  );
  const { printedOn = '' } = named[0] ?? {};
  return [
    ...claims,
    ...others.map((name) => ({
      mention: { key: obligor.key, name: obligor.name, lei: obligor.lei },
      printedOn,
      classes: [name],
      isHeld: false,
    })),
  ];
}

function worstFallOf(obligor: Obligor, named: readonly Named[], credit: CreditBook): Fall | undefined {
  const since = named
    .map(({ mention, behind = mention, printedOn }) => credit.namedSince(behind, printedOn))
    .reduce((a, b) => (b < a ? b : a));
  const claims = claimsOn(obligor, named, credit).map(({ mention, isHeld, ...query }) => ({
    isHeld,
    counts: isHeld || query.classes.every((name) => OWN_CLASSES.includes(name)),
    markedOn: credit.ratings(mention, query).reportedDefault
      ? credit.markedOn(mention, query.printedOn)
      : undefined,
    timeline: credit.timeline(mention, query, addMonths(since, -STEEP_MONTHS)),
  }));
  const wasWeak = claims.some(
    ({ counts, timeline }) =>
      counts && timeline.findLast((then) => !isWhileNamed(then, since))?.opinions.some(isWeak),
  );
  const announced = credit.announcements(obligor).filter(isRated);

  const isUpgrade = (said: (typeof announced)[number]) => {
    const alike = announced.filter(
      ({ source, ratingClass, term, date }) =>
        source === said.source && ratingClass === said.ratingClass && term === said.term && date < said.date,
    );
    return (alike.sort(inOrder).at(-1)?.rating.notch ?? 0) > said.rating.notch;
  };

  const falls = [...claims, ...learnedClaims(obligor, named, credit)].flatMap(
    ({ isHeld, counts, markedOn, timeline }): Fall[] => {
      const opinions = timeline.at(-1)?.opinions ?? [];
      // A default ends with an analyst's input. In a class that is not held, also with its source's upgrade
      // of another class, or any rating that it gives a year on.
      const hasEnded = (opinion: Opinion) =>
        opinions.some(
          (input) =>
            input.source === 'analyst' &&
            !isDefault(input) &&
            (input.announcedOn ?? input.since) >= opinion.since,
        ) ||
        (!isHeld &&
          announced.some(
            (said) =>
              said.date > opinion.date &&
              said.rating.notch < opinion.notch &&
              (said.source === 'analyst' ||
                (reaches(said, opinion.source) &&
                  (isUpgrade(said) || said.date > addMonths(opinion.date, STEEP_MONTHS)))),
          ));
      return [
        ...opinions
          .filter((opinion) => (isDefault(opinion) ? !hasEnded(opinion) : counts))
          .flatMap((opinion) => fallOf(opinion, timeline, since, wasWeak) ?? []),
        ...(markedOn ? [{ kind: 'default', notch: DEFAULT_NOTCH, date: markedOn } as const] : []),
      ];
    },
  );
  return falls.sort(
    (a, b) => b.notch - a.notch || compareText(b.source ?? '', a.source ?? '') || compareText(b.date, a.date),
  )[0];
}

function rolesOf(named: readonly Named[]): PartyFall['roles'] {
  const total = (some: readonly Named[], figure: 'amount' | 'share') =>
    some.some(({ mention }) => mention[figure] === undefined)
      ? undefined
      : settle(sumOf(some, ({ mention }) => mention[figure] ?? 0));
  return [...groupBy(named, ({ mention }) => mention.role ?? 'party')]
    .map(([role, some]) => ({ role, amount: total(some, 'amount'), share: total(some, 'share') }))
    .sort((a, b) => (b.share ?? 1) - (a.share ?? 1) || compareText(a.role, b.role));
}

/** Looks at every party that a subject's facts name, by every source, whatever the methodology makes of them. */
export function watchParties(
  parties: NamedNow,
  credit: CreditBook,
): Pick<Assessment, 'partyFalls' | 'ratingSources'> {
  const falls: PartyFall[] = [];
  const sources = new Set<string>();
  let inFull: Map<Obligor, Named[]> | undefined;
  for (const [obligor, distinct] of byParty(parties.distinct, credit)) {
    let mayHaveFallen = false;
    /** The date on which it was last looked at as a parent or a sovereign, which is one question for all it backs. */
    let behindOn: IsoDate | undefined;
    for (const { mention, printedOn, behind } of distinct) {
      if (behind && printedOn === behindOn) continue;
      if (behind) behindOn = printedOn;
      const [top, bottom] = credit.range(mention, printedOn);
      if (bottom === 0) continue;
      mayHaveFallen ||=
        bottom >= DEFAULT_NOTCH - 1 ||
        ((bottom - top >= STEEP_NOTCHES || bottom > LOWEST_INVESTMENT_GRADE) &&
          credit.hasHistory(mention, printedOn));
      const { opinions } = credit.ratings(mention, { printedOn, classes: classesFor(mention.ratedAs) });
      for (const { source } of opinions) sources.add(source);
    }
    // Most parties' ratings have never been low enough, or far enough apart, to need their timeline.
    if (!mayHaveFallen) continue;
    const named =
      behindOn === undefined
        ? parties.all(obligor)
        : ((inFull ??= byParty(parties.all(), credit)).get(obligor) ?? []);
    const fall = worstFallOf(obligor, named, credit);
    if (fall) falls.push({ key: obligor.key, name: obligor.name, roles: rolesOf(named), ...fall });
  }
  return {
    partyFalls: falls.sort((a, b) => b.notch - a.notch || compareText(a.key, b.key)),
    ratingSources: [...sources].sort(),
  };
}
