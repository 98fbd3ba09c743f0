import { compareText } from '@notchwatch/events';
import { settle, Total } from '../core/arithmetic.ts';
import { columns, type Assessment, type Exposure, type Section } from '../core/assessment.ts';
import { sourceName, type Opinion } from '../credit/opinion.ts';

type Learned = NonNullable<Exposure['learned']>[number];

/** The amount of one exposure that rests on each learned rating. */
export class LearnedTally {
  readonly #totals = new Map<string, { readonly cited: Omit<Learned, 'share'>; readonly total: Total }>();

  add({ source, symbol, withdrawnOn, expired, learned }: Opinion, amount: number): void {
    if (!learned) return;
    const rating = `${sourceName(source)} ${symbol}${withdrawnOn ? (expired ? ', expired' : ', withdrawn') : ''}`;
    const key = [rating, learned.date, learned.fund].join('|');
    const known = this.#totals.get(key) ?? { cited: { rating, ...learned }, total: new Total() };
    known.total.add(amount);
    this.#totals.set(key, known);
  }

  sharesOf(whole: number): Learned[] {
    return [...this.#totals]
      .sort(([a], [b]) => compareText(a, b))
      .map(([, { cited, total }]) => ({ ...cited, share: settle(total.value / whole) }));
  }
}

/** Names the report behind each learned rating that the outcome rests on. */
function learnedSection(exposures: readonly Exposure[]): Section[] {
  const rows = exposures
    .filter(({ learned }) => learned)
    .flatMap(({ name, learned = [] }) =>
      learned.map(({ rating, share, fund, date, file = null }) => ({
        name,
        share,
        rating,
        fund,
        date,
        file,
      })),
    );
  if (rows.length === 0) return [];
  return [
    {
      id: 'learned-ratings',
      title: 'Ratings learned from the book',
      note: 'Each is the lowest that funds have printed for the obligor, in the same class and term. No agency has confirmed it.',
      columns: columns(
        ['name', 'Obligor'],
        ['share', 'Share', 'share'],
        ['rating', 'Rating'],
        ['fund', 'Printed by'],
        ['date', 'In its report of'],
        ...(rows.some(({ file }) => file) ? [['file', 'File'] as const] : []),
      ),
      rows,
    },
  ];
}

type Explained = Pick<Assessment, 'exposures' | 'explanation'>;

export const withLearnedSection = ({ exposures, explanation }: Explained): Assessment['explanation'] => ({
  ...explanation,
  sections: [...explanation.sections, ...learnedSection(exposures)],
});
