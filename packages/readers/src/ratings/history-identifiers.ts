import { isCusip } from '@notchwatch/events';
import { groupRows } from '../table/table-kind.ts';
import { wordsOf } from '../text/words.ts';
import type { RatingAction } from './rating-action.ts';

/** The cells of a flattened history that say whose rating a row is. */
export interface Identifiers {
  readonly name: string;
  readonly issuerId?: string;
  readonly lei?: string;
  readonly cik?: string;
  readonly instrumentId?: string;
  readonly cusip?: string;
  /** The instrument's name and maturity. */
  readonly described?: string;
}

const CODES = ['issuerId', 'lei', 'cik', 'instrumentId', 'cusip'] as const;
type Code = (typeof CODES)[number];

const firstWord = (name: string): string | undefined => wordsOf(name).split(' ')[0];

/** Whether a row is about something else than the row above, going by its other cells. */
function isAnother(code: Code, row: Identifiers, above: Identifiers): boolean {
  const differs = (other: Code) => row[other] !== undefined && row[other] !== above[other];
  const renamed = row.name !== above.name;
  if (code === 'cusip')
    return renamed || differs('instrumentId') || (!row.instrumentId && row.described !== above.described);
  if (code === 'instrumentId') return renamed || differs('cusip');
  const sameIssuer = code !== 'issuerId' && row.issuerId !== undefined && !differs('issuerId');
  // An issuer that changes its name keeps both its LEI and the agency's number.
  const keepsBoth =
    row.issuerId !== undefined && row.lei !== undefined && !differs('issuerId') && !differs('lei');
  if (!renamed || sameIssuer || keepsBoth) return false;
  return differs('issuerId') || differs('lei') || firstWord(row.name) !== firstWord(above.name);
}

/**
 * Tools that flatten a history leave the last identifier in the cell of an instrument that has none.
 * One that repeats the row above, on a row about something else, is dropped until the cell changes.
 */
export function withoutCarriedOver<Row extends Identifiers>(
  rows: readonly Row[],
): { rows: Row[]; dropped: number } {
  const carried = new Set<Code>();
  let dropped = 0;
  const trusted = rows.map((row, index) => {
    const above = rows[index - 1];
    for (const code of CODES) {
      if (!above || row[code] === undefined || row[code] !== above[code]) carried.delete(code);
      else if (isAnother(code, row, above)) carried.add(code);
    }
    if (carried.size === 0) return row;
    dropped++;
    return { ...row, ...Object.fromEntries([...carried].map((code) => [code, undefined])) };
  });
  return { rows: trusted, dropped };
}

/** Tells obligors apart by identifier first. A row with none goes with its name's, if the name has only one. */
export function obligorsIn(actions: readonly RatingAction[]): (action: RatingAction) => string {
  const keys = new Map<RatingAction, string>();
  for (const ofName of groupRows(actions, ({ name }) => name)) {
    const code = (['issuerId', 'lei', 'cik'] as const).find((kind) => ofName.some((action) => action[kind]));
    const codes = new Set(ofName.flatMap((action) => (code && action[code]) ?? []));
    const [only] = codes.size === 1 ? codes : [];
    for (const action of ofName) {
      const id = (code && action[code]) ?? only;
      keys.set(action, id ? `${code} ${id}` : `name ${action.name}`);
    }
  }
  return (action) => keys.get(action) ?? action.name;
}

/** Bonds that a public body issues for a company bear that body's CUSIP, and guaranteed ones their issuer's. */
const ANOTHERS_PAPER =
  /revenue|\brev\b|pollution|municipal|industrial dev|\birb\b|backed|guaranteed|insured|\bgtd\b|underlying/i;

/** The CUSIP prefixes that belong to one obligor only, each list with an action of that obligor. */
export function ownPrefixes(
  actions: readonly RatingAction[],
  obligorOf: (action: RatingAction) => string,
): { action: RatingAction; prefixes: string[] }[] {
  const prefixOf = ({ cusip = '' }: RatingAction) => cusip.slice(0, 6);
  const coded = actions.filter(({ cusip }) => cusip !== undefined && isCusip(cusip));
  const own = groupRows(coded, prefixOf)
    .filter((sharing) => new Set(sharing.map(obligorOf)).size === 1)
    .flatMap(
      (sharing) =>
        sharing.find(({ kinds, title }) => !ANOTHERS_PAPER.test(`${title} ${kinds.join(' ')}`)) ?? [],
    );
  return groupRows(own, obligorOf).map((ofObligor) => ({
    action: ofObligor[0],
    prefixes: ofObligor.map(prefixOf).sort().slice(0, 1000),
  }));
}
