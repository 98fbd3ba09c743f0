import { compareText, type IsoDate } from '@notchwatch/events';
import { groupRows } from '../table/table-kind.ts';
import { isDefault, notchOf, WITHDRAWN, type Step } from './rating-action.ts';

const ratingWithWatch = ({ rating, watch }: Step): string => `${rating} ${watch ?? ''}`;

/** The ratings in force on an obligor's instruments of one class. */
class LiveRatings {
  readonly #bySeries = new Map<string, Step>();
  /** How many instruments carry each rating, and the last step that gave it. */
  readonly #tallies = new Map<string, { count: number; step: Step }>();

  apply(step: Step): void {
    const keyOf = (of: Step) => `${of.backed} ${ratingWithWatch(of)}`;
    const before = this.#bySeries.get(step.series);
    // A watch that prints no rating must not bring back one from before a default.
    if (!before && step.action.rating === undefined) return;
    const left = before && this.#tallies.get(keyOf(before));
    if (left && --left.count === 0) this.#tallies.delete(keyOf(before));
    if (step.rating === WITHDRAWN) return void this.#bySeries.delete(step.series);
    this.#bySeries.set(step.series, step);
    this.#tallies.set(keyOf(step), { count: (this.#tallies.get(keyOf(step))?.count ?? 0) + 1, step });
  }

  /** The rating that most instruments carry; between equals the latest, then the worst. */
  get prevailing(): Step | undefined {
    return [...this.#tallies.values()].sort(
      (a, b) =>
        Number(a.step.backed) - Number(b.step.backed) ||
        b.count - a.count ||
        compareText(b.step.action.date, a.step.action.date) ||
        notchOf(b.step) - notchOf(a.step) ||
        compareText(ratingWithWatch(a.step), ratingWithWatch(b.step)),
    )[0]?.step;
  }
}

/** A first rating or an upgrade. An affirmation, a watch or a cut of another instrument is no sign of recovery. */
function endsDefault(step: Step, before: Step | undefined): boolean {
  if (step.rating === WITHDRAWN) return false;
  // "HS" only records what was outstanding when the history began.
  if (!before || before.rating === WITHDRAWN) return step.action.actionClass?.toUpperCase() !== 'HS';
  return isDefault(before.rating) || notchOf(step) < notchOf(before);
}

/** One obligor's rating in one class, whenever it changes. A bond that matures withdraws nothing while others live. */
export function obligorRatings(steps: readonly Step[]): { step: Step; date: IsoDate }[] {
  const changes: { step: Step; date: IsoDate }[] = [];
  const latest = new Map<string, Step>();
  let live = new LiveRatings();
  let defaulted: Step | undefined;
  let current: Step | undefined;
  const inOrder = steps.toSorted((a, b) => compareText(a.action.date, b.action.date));
  for (const day of groupRows(inOrder, ({ action }) => action.date)) {
    const { date } = day[0].action;
    // A withdrawal and a new rating on one day leave the new rating.
    const withdrawals = day.filter(({ rating }) => rating === WITHDRAWN);
    const ordered = [...withdrawals, ...day.filter(({ rating }) => rating !== WITHDRAWN)];
    const newDefault = day.find(({ rating }) => isDefault(rating));
    if (newDefault || defaulted) {
      const newRatings = newDefault ? [] : day.filter((step) => endsDefault(step, latest.get(step.series)));
      defaulted = newRatings.length > 0 ? undefined : (newDefault ?? defaulted);
      // Ratings from before a default have no vote after it.
      live = new LiveRatings();
      for (const step of newRatings) live.apply(step);
    } else for (const step of ordered) live.apply(step);
    for (const step of ordered) latest.set(step.series, step);

    const next = defaulted ?? live.prevailing;
    const [withdrawal] = withdrawals;
    if (next && (!current || ratingWithWatch(next) !== ratingWithWatch(current)))
      changes.push({ step: next, date });
    else if (!next && withdrawal && (current || withdrawal.action.instrument === undefined))
      changes.push({ step: withdrawal, date });
    current = next;
  }
  return changes;
}
