import type { IsoDate, RatedAs, RatingClass } from '@notchwatch/events';
import type { Term } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';
import { isDefault, type Opinion } from './opinion.ts';
import { ratingsAfter } from './rating-history.ts';
import { inOrder, isRated, isWithdrawal, reaches, type OpinionSource, type Statement } from './statements.ts';

export const SENIOR_CLASSES: readonly RatingClass[] = ['senior-unsecured', 'issuer', 'programme'];
export const SUPPORT_CLASSES: readonly RatingClass[] = ['counterparty-assessment', ...SENIOR_CLASSES];
export const OWN_BASIS: readonly RatingClass[] = [];

const CLASSES: Readonly<Record<RatedAs, readonly RatingClass[]>> = {
  deposit: ['deposit', ...SENIOR_CLASSES],
  counterparty: ['counterparty-rating', 'issuer', 'senior-unsecured'],
  covered: ['covered'],
  subordinated: ['subordinated'],
  guaranteed: OWN_BASIS,
  structured: OWN_BASIS,
};

/** The classes of an obligor's ratings that reach a claim, in order of preference. */
export const classesFor = (ratedAs: RatedAs | undefined): readonly RatingClass[] =>
  ratedAs ? CLASSES[ratedAs] : SENIOR_CLASSES;

/** Besides the obligor's classes: a rating of the one security, and of the state that an agency follows. */
export type AnnouncedClass = RatingClass | 'security' | 'sovereign';

export interface Announcement extends Statement {
  readonly ratingClass: AnnouncedClass;
}

/** These rank above senior debt, so a one-notch cut of that leaves them as they are (assumed). */
const PREFERRED: readonly AnnouncedClass[] = ['deposit', 'counterparty-rating', 'counterparty-assessment'];
/** The most notches by which a class that is rated later can be expected to stand above senior debt (assumed). */
const WIDEST_UPLIFT = 4;

/** What is printed for a claim, and for the party's senior debt. The second is seldom needed. */
export interface Printed {
  readonly own: readonly Statement[];
  senior(): readonly Statement[];
}

interface Rated {
  readonly ratingClass: AnnouncedClass | 'printed';
  readonly statements: readonly Statement[];
  readonly now: Opinion;
}

function levelOn(date: IsoDate, statements: readonly Statement[]): number | undefined {
  return statements
    .filter(isRated)
    .filter((said) => said.date <= date)
    .sort(inOrder)
    .at(-1)?.rating.notch;
}

/** Whether a class that is less preferred has news that the preferred one does not show. */
function takesOver(
  other: Rated,
  preferred: Rated,
  allowed: number,
  senior: () => readonly Statement[],
): boolean {
  const [next, held] = [other.now, preferred.now];
  const isPrint = preferred.ratingClass === 'printed';
  if (held.withdrawnOn && !next.withdrawnOn && !isPrint) {
    const isNew = next.date >= held.withdrawnOn;
    if (isDefault(held) ? isNew && preferred.ratingClass !== 'security' : isNew || next.notch >= held.notch)
      return true;
  }
  if (next.notch <= held.notch) return false;
  const setOn = isPrint ? held.since : (held.announcedOn ?? held.date);
  if (isDefault(next)) return isPrint || next.since >= setOn;
  if (isPrint ? next.fellOn < setOn : next.fellOn <= setOn)
    return isPrint && next.notch - held.notch > (allowed > 0 ? WIDEST_UPLIFT : Infinity);
  const earlier = other.statements.filter(({ date }) => date < next.fellOn);
  return next.notch - (levelOn(setOn, earlier) ?? levelOn(setOn, senior()) ?? held.notch) > allowed;
}

/** A class's announcements without its last cuts and watches, unless they were made together with the other class's. */
function withoutLateBadNews(
  statements: readonly Statement[],
  other: Rated,
  prints: readonly Statement[],
): Statement[] {
  const sorted = statements.toSorted(inOrder);
  const hasFailed = isDefault(other.now);
  const stands = (said: Statement, at: number) => {
    if (!isRated(said)) return false;
    if (!hasFailed && other.statements.some(({ date }) => date === said.date)) return true;
    const before = levelOn(said.date, sorted.slice(0, at)) ?? levelOn(said.date, prints) ?? Infinity;
    // An affirmation answers another class's cut, but only a new rating answers its default.
    return (
      said.rating.notch < before || (said.rating.notch === before && !hasFailed && said.watch !== 'negative')
    );
  };
  return sorted.slice(0, sorted.findLastIndex(stands) + 1);
}

/** A deposit's print is a deposit rating, and a programme's rating is not that of each note under it. */
const overwritesPrint = (name: AnnouncedClass, classes: readonly AnnouncedClass[]): boolean =>
  classes.includes('deposit') ? name === 'security' || name === 'deposit' : name !== 'programme';

/** One source's announcements of one term, in the class that counts. */
function inClassThatCounts(
  announcements: readonly Announcement[],
  { source, term }: { readonly source: OpinionSource | undefined; readonly term: Term },
  classes: readonly AnnouncedClass[],
  printed: Printed,
): readonly Statement[] {
  const alike = (said: Statement) => said.term === term && reaches({ source, origin: 'change' }, said.source);
  const series = (ratingClass: Rated['ratingClass']): Rated[] => {
    const statements =
      ratingClass === 'printed'
        ? printed.own.filter(alike)
        : announcements.filter((said) => said.ratingClass === ratingClass);
    const now = statements.length > 0 ? ratingsAfter(statements).opinions[0] : undefined;
    return now ? [{ ratingClass, statements, now }] : [];
  };
  const [direct, indirect] = [
    classes.filter((name) => overwritesPrint(name, classes)),
    classes.filter((name) => !overwritesPrint(name, classes)),
  ];
  const first = direct.flatMap(series);
  const rest = indirect.flatMap(series);
  const rated = [...(first.length > 0 || rest.length === 0 ? first : series('printed')), ...rest];

  const isPreferred = ({ ratingClass }: Rated) =>
    PREFERRED.some((name) => name === ratingClass || (ratingClass === 'printed' && classes.includes(name)));
  const senior = () => printed.senior().filter(alike);
  const givesWay = (held: Rated, next: Rated): boolean => {
    const overtakes = (some: Rated) => takesOver(next, some, Number(isPreferred(some)), senior);
    if (overtakes(held)) return true;
    if (held.ratingClass === 'printed' || next.now.notch <= held.now.notch) return false;
    // What had taken over is not displaced by a lesser cut of the preferred class.
    const upheld = withoutLateBadNews(held.statements, next, printed.own.filter(alike));
    if (upheld.length === held.statements.length) return false;
    const now = ratingsAfter(upheld).opinions[0];
    if (now) return overtakes({ ...held, statements: upheld, now });
    const [print] = series('printed');
    const wasFirst = next.statements.some(({ date }) => date < held.now.date);
    return print && !direct.some((name) => name === next.ratingClass) ? overtakes(print) : wasFirst;
  };
  const counts = rated.reduce<Rated | undefined>(
    (held, next) => (!held || givesWay(held, next) ? next : held),
    undefined,
  );
  if (counts && counts.ratingClass !== 'printed') return counts.statements;
  // Only withdrawals are left, which end what is printed.
  return announcements.filter(({ ratingClass }) => direct.includes(ratingClass));
}

/** The watches in one class that its source has not ended since. */
function openWatches(ofClass: readonly Announcement[]): Statement[] {
  const latest = groupBy(ofClass.toSorted(inOrder), ({ source }) => source);
  return [...latest.values()].flatMap((said) => {
    const last = said.at(-1);
    return last?.watch && !isWithdrawal(last) ? [{ ...last, rating: undefined }] : [];
  });
}

/** Of a party's announcements, those that bear on a claim that these classes reach. */
export function announcementsReaching(
  all: readonly Announcement[],
  classes: readonly AnnouncedClass[],
  printed: Printed,
): Statement[] {
  const reaching = all.filter(({ ratingClass }) => classes.includes(ratingClass));
  const only = reaching[0]?.ratingClass;
  if (!only || (overwritesPrint(only, classes) && reaching.every(({ ratingClass }) => ratingClass === only)))
    return reaching;
  const counted = [...groupBy(reaching, ({ source }) => source)].flatMap(([source, ofSource]) =>
    (['long', 'short'] as const).flatMap((term) => {
      const ofTerm = ofSource.flatMap((said) =>
        said.rating && (said.term ?? term) === term ? [said.term ? said : { ...said, term }] : [],
      );
      return ofTerm.length > 0 ? inClassThatCounts(ofTerm, { source, term }, classes, printed) : [];
    }),
  );
  // A watch on any of these classes is a watch on the claim.
  const watches = [...groupBy(reaching, ({ ratingClass }) => ratingClass).values()].flatMap(openWatches);
  return [...counted, ...watches];
}
