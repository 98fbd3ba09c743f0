import { isEvent, modelOf, type DealTerms, type Product, type RecordedEvent } from '@notchwatch/events';
import { CreditBook, listOf, percent } from '@notchwatch/methodologies';
import { measuresOf, overlaps } from './measures.ts';
import type { PeerComparison, PeerMeasure } from './schemas.ts';
import { trackRecordOf, type TrackRecord } from './track-record.ts';

export interface DealOnRecord {
  readonly subjectId: string;
  readonly name: string | null;
  readonly terms: DealTerms | undefined;
  readonly archived: boolean;
  readonly record: ReturnType<typeof trackRecordOf>;
}

/** All that a comparison needs of a deal, from its own facts in force. */
export const dealOnRecord = (
  { subjectId, name }: Pick<DealOnRecord, 'subjectId' | 'name'>,
  own: readonly RecordedEvent[],
  archived = false,
): DealOnRecord => ({
  subjectId,
  name,
  terms: own.findLast(isEvent('deal.described'))?.data,
  archived,
  record: trackRecordOf(own),
});

/** R&I's methodology is for one product, so its terms need not name it. */
export function productOf(terms: DealTerms | undefined): Product | undefined {
  if (terms?.product !== undefined || terms?.methodology !== 'ri-sme-cdo') return terms?.product;
  return terms.pool?.borrowers === 'corporate' ? 'clo' : 'sme-loans';
}

const originatorsOf = ({ terms }: DealOnRecord) => terms?.originators ?? [];
const namesOf = (deal: DealOnRecord): string[] => originatorsOf(deal).map(({ name }) => name);

/** Those that share an originator with the deal, by the rules that decide which names are one obligor. */
function sameOriginator(
  deal: DealOnRecord,
  others: readonly DealOnRecord[],
  shared: readonly RecordedEvent[],
) {
  const credit = new CreditBook([deal, ...others].flatMap(originatorsOf), shared);
  const keysOf = (one: DealOnRecord) => originatorsOf(one).map((party) => credit.obligor(party).key);
  const own = new Set(keysOf(deal));
  return others.filter((other) => keysOf(other).some((key) => own.has(key)));
}

function sortOut(own: TrackRecord, candidates: readonly DealOnRecord[]) {
  const peers: (DealOnRecord & { readonly record: TrackRecord })[] = [];
  const leftOut: PeerComparison['leftOut'] = [];
  for (const candidate of candidates) {
    const { subjectId, name, record } = candidate;
    if ('lacks' in record) leftOut.push({ subjectId, name, reason: record.lacks });
    else if (overlaps(own, record)) peers.push({ ...candidate, record });
    else leftOut.push({ subjectId, name, reason: 'It has no figure for an age at which this deal has one.' });
  }
  return { peers, leftOut };
}

function verdictOn(measures: readonly PeerMeasure[], age: number): string {
  const worst = measures.flatMap(({ label, position, latest }) => {
    if (position !== 'worst' || !latest) return [];
    const [deal, median] = [latest.deal, latest.median].map((value) => percent(value ?? 0, 2));
    return `${label.toLowerCase()} (${deal} at month ${latest.month}, against ${latest.peers > 1 ? `a median of ${median}` : `one peer's ${median}`})`;
  });
  if (worst.length > 0) return `It is the worst on ${listOf(worst)}.`;
  const judged = measures.filter(
    ({ measure, latest }) => latest?.peers && measure !== 'prepayments' && measure !== 'poolFactor',
  );
  const named = ({ label, latest }: PeerMeasure) =>
    label.toLowerCase() + (latest?.month === age ? '' : ` (at month ${latest?.month})`);
  return judged.length > 0
    ? `It is not the worst on ${judged.map(named).join(' or ')}.`
    : 'Its defaults, delinquency and recoveries cannot be compared, for lack of figures.';
}

/** A verdict at an earlier age must not hide what has happened since. */
function outgrown({ label, latest, points }: PeerMeasure, age: number): string[] {
  if (!latest || latest.month === age) return [];
  const last = points.findLast(({ deal }) => deal !== null) ?? latest;
  return last.month > latest.month
    ? [
        `${label}: no peer has a figure after month ${latest.month}. The deal's is ${percent(last.deal ?? 0, 2)} at month ${last.month}.`,
      ]
    : [`${label}: the deal has reported no figure since month ${latest.month}.`];
}

/**
 * A deal against others of its product and originator, at the same age. With none, or with `wholeProduct`, against all
 * of its product. `shared` holds what is on record about the originators.
 */
export function compareWithPeers(
  deal: DealOnRecord,
  book: readonly DealOnRecord[],
  shared: readonly RecordedEvent[],
  wholeProduct = false,
): PeerComparison {
  const { subjectId, name, record } = deal;
  const [product, originators] = [productOf(deal.terms), namesOf(deal)];
  const about = { subjectId, name, product: product ?? null, originators };
  const none = (reason: string): PeerComparison => ({
    ...about,
    age: null,
    basis: 'none',
    summary: `It cannot be compared with peers. ${reason}`,
    notes: [],
    measures: [],
    peers: [],
    leftOut: [],
  });
  if (modelOf(product) !== 'pool') return none(`Its product, ${product}, has no pool of loans.`);
  if ('lacks' in record) return none(record.lacks);
  if (!product) return none('Its terms name no product.');

  const others = book.filter((other) => other.subjectId !== subjectId && productOf(other.terms) === product);
  const closest = sortOut(record, wholeProduct ? [] : sameOriginator(deal, others, shared));
  const { peers, leftOut } = closest.peers.length > 0 ? closest : sortOut(record, others);
  const basis = closest.peers.length > 0 ? 'originator' : peers.length > 0 ? 'product' : 'none';
  const measures = measuresOf(
    record,
    peers.map((peer) => peer.record),
  );

  const verdict = verdictOn(measures, record.age);
  const counted = `${peers.length} other ${product} ${peers.length === 1 ? 'deal' : 'deals'}`;
  const from = originators.length > 1 ? 'any of its originators' : originators[0]?.replace(/\.$/, '');
  const noneClose = from ? `It has no peers from ${from}.` : 'Its terms name no originator.';
  const summary = {
    originator: `Compared with ${counted} from ${from}. ${verdict}`,
    product: `${wholeProduct ? '' : `${noneClose} `}Compared with ${counted} from any originator. ${verdict}`,
    none: `It has no peers: the book has no other ${product} deal with figures at the same age.`,
  }[basis];
  const undated = [{ subjectId, record }, ...peers].filter((one) => !one.record.closingStated);
  const notes = measures.flatMap((measure) => outgrown(measure, record.age));
  if (undated.length > 0)
    notes.push(
      `No closing date is stated for ${listOf(undated.map((one) => one.subjectId))}, so age counts from the first terms.`,
    );
  return {
    ...about,
    age: record.age,
    basis,
    summary,
    notes,
    measures,
    peers: peers.map((peer) => ({
      subjectId: peer.subjectId,
      name: peer.name,
      originators: namesOf(peer),
      closingDate: peer.record.closingDate,
      age: peer.record.age,
      status: peer.record.repaid ? 'repaid' : peer.archived ? 'archived' : 'live',
    })),
    leftOut,
  };
}
