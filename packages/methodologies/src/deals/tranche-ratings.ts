import type { Party } from '@notchwatch/events';
import { DEFAULT_NOTCH, letterSymbol, notchDown, type Notch } from '@notchwatch/ratings';
import { columns, type MethodologyResult, type Section, type TrancheResult } from '../core/assessment.ts';
import { listOf } from '../core/format.ts';
import type { Deal } from './deal.ts';
import { gradeOf, symbolOf } from './grades.ts';
import type { DealParameters } from './parameters.ts';
import { guarantorNotch, swapReliance } from './parties.ts';
import type { Note, Stack } from './stack.ts';

/** The best rating that something outside the figures allows. */
export interface Cap {
  readonly name: string;
  readonly reference: string;
  readonly finding: string;
  /** Absent when the test was passed. */
  readonly notch?: Notch;
  /** It applies from this class down; to all when absent. */
  readonly fromRank?: number;
}

export interface TrancheRating {
  readonly note: Note;
  /** What the figures alone give. */
  readonly quantitative: Notch;
  readonly notch: Notch;
  readonly limitedBy: string | null;
  /** It has its guarantor's rating, whatever the figures do. */
  readonly guaranteed?: true;
}

export const liveNotes = ({ notes }: Stack): Note[] => notes.filter(({ rated, repaid }) => rated && !repaid);

export const capAt = (party: Party | undefined, notch: Notch): string =>
  `The rating is capped at that of ${party?.name ?? 'the originator'}, ${letterSymbol(notch)}.`;

/** A swap without which the notes cannot be paid ties them to its counterparty. */
export function swapCap(deal: Deal, reference: string, parameters: DealParameters): Cap[] {
  const notch = swapReliance(deal, parameters);
  if (notch === undefined) return [];
  const cap = { name: 'Swap counterparty', reference };
  if (notch === 1) return [{ ...cap, finding: 'The swap holds at every rating.' }];
  return [{ ...cap, notch, finding: capAt(deal.terms.swap?.counterparty, notch) }];
}

/** Takes each tranche from what its figures give to its outcome. No tranche rates above one that is senior to it. */
export function rateTranches(
  deal: Deal,
  stack: Stack,
  quantitativeOf: (note: Note) => Notch,
  caps: readonly Cap[],
): TrancheRating[] {
  const ratings: TrancheRating[] = [];
  for (const note of liveNotes(stack)) {
    const quantitative = quantitativeOf(note);
    const ceiling = deal.ceilings?.get(note.trancheId);
    const limits: [string, Notch][] = [
      [
        "The analyst's qualitative notches",
        notchDown(quantitative, deal.adjustments.qualitativeNotches ?? 0),
      ],
      ...caps.flatMap(({ name, notch, fromRank = 0 }): [string, Notch][] =>
        // A party's default is not yet the tranche's.
        notch && note.rank >= fromRank ? [[name, Math.min(notch, DEFAULT_NOTCH - 1)]] : [],
      ),
      [`Default: ${note.defaulted}`, note.defaulted ? DEFAULT_NOTCH : 1],
      [ceiling?.name ?? '', ceiling?.notch ?? 1],
      ...ratings.flatMap((senior): [string, Notch][] =>
        senior.note.rank < note.rank
          ? [[`Tranche ${senior.note.trancheId}, which is senior`, senior.notch]]
          : [],
      ),
    ];
    const notch = Math.max(quantitative, ...limits.map(([, limit]) => limit));
    const guaranteed = guarantorNotch(deal, note.trancheId);
    if (guaranteed && guaranteed <= notch && !note.defaulted) {
      ratings.push({
        note,
        quantitative,
        notch: gradeOf(guaranteed),
        limitedBy: 'Its guarantor',
        guaranteed: true,
      });
      continue;
    }
    const limitedBy = notch > quantitative ? limits.find(([, limit]) => limit === notch)?.[0] : undefined;
    ratings.push({ note, quantitative, notch: gradeOf(notch), limitedBy: limitedBy ?? null });
  }
  return ratings;
}

/** JCR 5(4) and 5(5). */
function addressedBy({ pays, deferrable }: Note): string {
  if (pays === 'principal-only') return 'principal only';
  if (pays === 'interest-only') return 'interest only';
  return deferrable ? 'principal and ultimate interest' : 'principal and timely interest';
}

type Metrics = TrancheResult['metrics'];

export function trancheResults(
  stack: Stack,
  ratings: readonly TrancheRating[],
  metricsOf: (rating: TrancheRating) => Metrics,
): TrancheResult[] {
  return stack.notes
    .filter(({ rated }) => rated)
    .map((note) => {
      const { trancheId, name, securityId, balance } = note;
      const rating = ratings.find((candidate) => candidate.note === note);
      if (!rating)
        return { trancheId, name, securityId, outcome: null, repaid: true, metrics: { balance: 0 } };
      const metrics = {
        balance,
        ...metricsOf(rating),
        quantitativeOutcome: symbolOf(rating.quantitative),
        limitedBy: rating.limitedBy,
        addresses: addressedBy(note),
      };
      return { trancheId, name, securityId, outcome: symbolOf(rating.notch), metrics };
    });
}

/** The result for a deal whose rated tranches have all been repaid. */
export function closedDeal(stack: Stack): Omit<MethodologyResult, 'asOf' | 'warnings'> | undefined {
  if (liveNotes(stack).length > 0 || !stack.notes.some(({ rated }) => rated)) return undefined;
  return {
    status: 'closed',
    outcome: null,
    metrics: {},
    tranches: trancheResults(stack, [], () => ({})),
    headroom: [],
    exposures: [],
    explanation: { summary: 'Every rated tranche has been repaid.', sections: [] },
  };
}

export function describeRatings(ratings: readonly TrancheRating[]): string {
  const described = ratings.map(
    ({ note, notch, limitedBy }) =>
      `${note.trancheId} at ${symbolOf(notch)}${limitedBy ? ` (${limitedBy})` : ''}`,
  );
  return `The model indicates ${ratings.length > 1 ? 'tranches' : 'tranche'} ${listOf(described, 8)}.`;
}

export function capSections(caps: readonly Cap[]): Section[] {
  if (caps.length === 0) return [];
  return [
    {
      id: 'caps',
      title: 'Caps',
      columns: columns(['test', 'Test'], ['reference', 'Section'], ['cap', 'Cap'], ['finding', 'Finding']),
      rows: caps.map(({ name, reference, notch, finding }) => ({
        test: name,
        reference,
        cap: notch ? symbolOf(notch) : null,
        finding,
      })),
    },
  ];
}
