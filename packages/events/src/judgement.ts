import { parseSource } from '@notchwatch/ratings';
import type { DomainEvent, EventType } from './catalogue.ts';

/** A part of an event that is someone's opinion, and not something that happened. */
export interface Judgement {
  /** A JSON path, such as data.holdings[3].lookThrough.rating. */
  readonly field: string;
  /** Such as "an analyst's rating of Alder Bank, AA". */
  readonly words: string;
}

/** The fields that hold a judgement, with words for each, nested as the data is. Lists are stepped through. */
interface Fields {
  readonly [name: string]: string | Fields;
}

/**
 * The event types that state facts, with any fields of theirs that do not. A type that is not listed is judgement
 * throughout. So is an analyst's rating or an estimate, wherever it appears. Whether naming a methodology changes it
 * depends on what is stored, and is not decided here.
 */
const FACTS: Readonly<Partial<Record<EventType, Fields>>> = {
  'subject.registered': {},
  'rating.changed': {},
  'obligor.registered': {},
  'lei.described': {},
  'lei.related': {},
  'holdings.reported': { holdings: { lookThrough: { rating: 'a look-through rating' } } },
  'fund.described': {
    markToMarketReason: 'a decision to stress from market value',
    considerations: 'a grade for a qualitative consideration',
    scoreAdjustments: 'a score adjustment',
    eligibility: 'a finding on eligibility',
  },
  'redemptions.restricted': {},
  'redemptions.restored': {},
  'fees.amended': {},
  'material-event.reported': {},
  'deal.described': {},
  'loans.reported': {},
  'performance.reported': {},
  'default-history.reported': {},
  'reit.described': {},
  'properties.reported': { properties: { assessedValue: "an analyst's valuation" } },
  'property-income.reported': {},
  'debt.reported': {},
  'financials.reported': {},
};

type Node = Readonly<Record<string, unknown>>;
type Path = (string | number)[];

const isNode = (value: unknown): value is Node => typeof value === 'object' && value !== null;

/** Words for a rating, announced or printed, that no agency gave. */
function opinionIn({ agency }: Node): string | undefined {
  const source = typeof agency === 'string' ? parseSource(agency) : undefined;
  if (source === 'analyst') return "an analyst's rating";
  return source === 'estimate' ? 'a credit estimate' : undefined;
}

const nameIn = ({ issuer, obligor, name }: Node): string | undefined =>
  [issuer, obligor, name].find((value) => typeof value === 'string');

function judgementAt(path: Path, what: string, party: string | undefined, value: unknown): Judgement {
  const field = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  const stated = typeof value === 'string' && value.length <= 20 ? ` (${value})` : '';
  return { field: `data${field}`, words: `${what}${party ? ` of ${party}` : ''}${stated}` };
}

/** The value without its judgements, which are added to `found`. What holds none is returned as it is, uncopied. */
function sift(
  value: Node,
  fields: Fields | undefined,
  path: Path,
  found: Judgement[],
  party?: string,
): Node | undefined {
  const isList = Array.isArray(value);
  const named = isList || (path.length === 0 && 'subjectId' in value) ? party : (nameIn(value) ?? party);
  const opinion = opinionIn(value);
  if (opinion) return void found.push(judgementAt([...path, 'agency'], opinion, named, value.rating));

  let changed: Map<string, unknown> | undefined;
  for (const key of Object.keys(value)) {
    const [inner, declared] = [value[key], isList ? fields : fields?.[key]];
    if (typeof declared === 'string' && inner !== undefined) {
      found.push(judgementAt([...path, key], declared, named, inner));
      (changed ??= new Map()).set(key, undefined);
    } else if (typeof declared !== 'string' && isNode(inner)) {
      path.push(isList ? Number(key) : key);
      const sifted = sift(inner, declared, path, found, named);
      path.pop();
      if (sifted !== inner) (changed ??= new Map()).set(key, sifted);
    }
  }
  if (!changed) return value;
  const kept = Object.entries({ ...value, ...Object.fromEntries(changed) }).filter(
    ([, inner]) => inner !== undefined,
  );
  return isList ? (kept.map(([, inner]) => inner) as unknown as Node) : Object.fromEntries(kept);
}

/** Whether `sift` would find any. It copies nothing and names nobody, so a portfolio with none is soon passed. */
function holdsJudgement(value: Node, fields: Fields | undefined): boolean {
  if (Array.isArray(value)) return value.some((item) => isNode(item) && holdsJudgement(item, fields));
  for (const key in fields) if (typeof fields[key] === 'string' && value[key] !== undefined) return true;
  for (const key in value) {
    const inner = value[key];
    if (key === 'agency' && opinionIn(value)) return true;
    if (isNode(inner) && holdsJudgement(inner, fields?.[key] as Fields | undefined)) return true;
  }
  return false;
}

const UNTOLD = ['subjectId', 'methodology', 'by', 'reason'];

function split<Event extends DomainEvent>(event: Event): { facts?: Event; judgements: Judgement[] } {
  const fields = FACTS[event.type];
  if (!fields) {
    const stated = Object.keys(event.data).filter((name) => !UNTOLD.includes(name));
    const words = `a ${event.type} event${stated.length > 0 ? ` (${stated.join(', ')})` : ''}`;
    return { judgements: [{ field: 'type', words }] };
  }
  const judgements: Judgement[] = [];
  if (!holdsJudgement(event.data, fields)) return { facts: event, judgements };
  const data = sift(event.data, fields, [], judgements);
  return { facts: data && (data === event.data ? event : { ...event, data }), judgements };
}

export const judgementsIn = (event: DomainEvent & { readonly judgements?: Judgement[] }): Judgement[] =>
  event.judgements ?? split(event).judgements;

/** The event with only its facts. Undefined if it is judgement throughout. */
export const withoutJudgement = <Event extends DomainEvent>(event: Event): Event | undefined =>
  split(event).facts;

/** For a copy of an event that leaves out its rows: `judgementsIn` still answers for the whole. */
export const keepingJudgements = (whole: DomainEvent, copy: DomainEvent): DomainEvent =>
  Object.assign(copy, { judgements: judgementsIn(whole) });
