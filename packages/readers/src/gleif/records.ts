import {
  countryCodeOf,
  isLei,
  type IsoDate,
  type LeiDescription,
  type LeiRelationship,
} from '@notchwatch/events';
import { quote, type Findings } from '../findings.ts';
import type { Fields } from '../streams/layout.ts';
import * as column from './layouts.ts';

type Row = Fields<string>;

/** A row that is kept, with the file that it came from. */
export interface Kept<Data> {
  readonly data: Data;
  /** The minute of its last update, so that an older golden copy never replaces a newer one. */
  readonly revision: number | undefined;
  readonly line: number;
  readonly findings: Findings;
}

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)[\d:.]* ?(Z|[-+]\d\d:?\d\d)?)?$/;

function keep<Data>(data: Data, row: Row, findings: Findings): Kept<Data> {
  const written = row.get(column.UPDATED);
  const [, day, clock = '00:00', zone = 'Z'] = TIME.exec(written ?? '') ?? [];
  const time = day ? Date.parse(`${day}T${clock}${zone}`) : NaN;
  if (written !== undefined && !(time >= 0))
    findings.error(`${quote(written)} is not a time such as 2026-01-23T08:00:00Z`, {
      row: row.line,
      column: column.UPDATED,
    });
  return { data, revision: time >= 0 ? Math.floor(time / 60_000) : undefined, line: row.line, findings };
}

export const successorsIn = (row: Row): string[] =>
  row.get(column.SUCCESSORS[0] ?? '') === undefined && row.get(column.SUCCESSORS[1] ?? '') === undefined
    ? []
    : [...new Set(column.SUCCESSORS.flatMap((name) => row.get(name) ?? []))].filter(isLei);

/** Several companies may trade under one name, and a company called "Jordan" is not the state. */
function otherNamesIn(row: Row, name: string): string[] {
  const legal = column.OTHER_NAMES.filter((slot) => !/TRADING/i.test(row.get(`${slot}.type`) ?? ''));
  const names = new Set(legal.flatMap((slot) => row.get(slot) ?? []));
  return [...names].filter((other) => other !== name && !countryCodeOf(other));
}

export function descriptionIn(row: Row, lei: string, findings: Findings): Kept<LeiDescription> {
  const name = row.get(column.NAME) ?? '';
  const [otherNames, successors] = [otherNamesIn(row, name), successorsIn(row)];
  const data = {
    lei,
    name,
    otherNames: otherNames.length > 0 ? otherNames : undefined,
    // A development bank does not depend on the state that it sits in.
    country: /^INTERNATIONAL/i.test(row.get(column.CATEGORY) ?? '')
      ? undefined
      : row.get(column.COUNTRY)?.toUpperCase(),
    successors: successors.length > 0 ? successors : undefined,
    duplicate: /^DUPLICATE/i.test(row.get(column.STATUS) ?? '') || undefined,
  };
  return keep(data, row, findings);
}

const RELATIONS = new Map<string, LeiRelationship['relation']>([
  ['IS_DIRECTLY_CONSOLIDATED_BY', 'parent'],
  ['IS_ULTIMATELY_CONSOLIDATED_BY', 'ultimate-parent'],
  ['IS_INTERNATIONAL_BRANCH_OF', 'head-office'],
]);
/** A manager or an umbrella does not answer for a fund's debts. */
const OF_FUNDS = new Set(['IS_FUND-MANAGED_BY', 'IS_SUBFUND_OF', 'IS_FEEDER_TO']);

/** A lapsed registration has only gone unrenewed, and its relationship still holds. */
function hasEnded(row: Row, today: IsoDate): boolean {
  const period = column.PERIODS.find(
    (slot) => row.get(`${slot}.periodType`)?.toUpperCase() === 'RELATIONSHIP_PERIOD',
  );
  const end = period && row.get(`${period}.endDate`)?.slice(0, 10);
  return (
    /^INACTIVE/i.test(row.get(column.RELATION_STATUS) ?? '') ||
    /^(ANNULLED|RETIRED|DUPLICATE)/i.test(row.get(column.STATUS) ?? '') ||
    (end !== undefined && /^\d{4}-/.test(end) && end < today)
  );
}

export function relationshipIn(
  row: Row,
  lei: string,
  today: IsoDate,
  findings: Findings,
): Kept<LeiRelationship> | undefined {
  const type = row.get(column.RELATION)?.toUpperCase() ?? '';
  const relation = RELATIONS.get(type);
  if (!relation && !OF_FUNDS.has(type))
    findings.warn(`${quote(type)} is not a known relationship, and is left out`, {
      row: row.line,
      column: column.RELATION,
    });
  const to = hasEnded(row, today) ? null : (row.get(column.PARENT) ?? '');
  return relation && keep({ lei, relation, to }, row, findings);
}
