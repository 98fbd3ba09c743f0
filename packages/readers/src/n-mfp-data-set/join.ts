import { quote } from '../findings.ts';
import type { Fields } from '../streams/layout.ts';
import { child, children, textIn, type XmlElement } from '../xml/tree.ts';
import { elementsOf, TABLES, type DataTable } from './tables.ts';

type Row = Fields<string>;

const NO_ATTRIBUTES = {};

const element = (name: string, line: number, text = ''): XmlElement => ({
  name,
  line,
  attributes: NO_ATTRIBUTES,
  text,
  children: undefined,
});

function append(parent: XmlElement, part: XmlElement): XmlElement {
  (parent.children ??= []).push(part);
  return part;
}

const within = (parent: XmlElement, name: string): XmlElement =>
  child(parent, name) ?? append(parent, element(name, parent.line));

const ELEMENTS = new Map(
  Object.values<DataTable>(TABLES).map((table) => [
    table,
    elementsOf(table).map(([column, path]) => [column, ...path.split('/').reverse()] as const),
  ]),
);

/** A row as the element of the form that it was made from. */
function elementOf(name: string, table: DataTable, row: Row): XmlElement {
  const made = element(name, row.line);
  for (const [column, leaf = '', group] of ELEMENTS.get(table) ?? []) {
    const text = row.get(column);
    if (text !== undefined) append(group ? within(made, group) : made, element(leaf, row.line, text));
  }
  return made;
}

/** What a row of NRSRO rates, by its TYPE: the provider's element, that of its name, and that of a rating. */
const PROVIDERS = [
  [/^guarant/i, 'guarantor', 'identityOfTheGuarantor', 'guarantorRatingOrNRSRO'],
  [/^demand/i, 'demandFeature', 'identityOfDemandFeatureIssuer', 'demandFeatureRatingOrNRSRO'],
  [/^enhance/i, 'enhancementProvider', 'identityOfTheEnhancementProvider', 'enhancementRatingOrNRSRO'],
] as const;

const PLAIN_AMOUNT = /^-?\d*\.?\d+$/;

export interface Fault {
  readonly message: string;
  readonly row: number;
  readonly column: string;
}

/** One filing, put together again from the rows that the SEC cut it into. */
export class JoinedFiling {
  readonly general: XmlElement;
  readonly faults: Fault[] = [];
  classes: XmlElement[] = [];
  readonly securities = new Map<string, XmlElement>();
  series: XmlElement | undefined;
  readonly #classesById = new Map<string, XmlElement>();
  /** A repo may list thousands of pieces of collateral, of which only the sum for each category is kept. */
  readonly #collateral = new Map<XmlElement, Map<string, number>>();
  /** A security may list one provider twice, and a rating's row cannot say which entry it is of. */
  readonly #namesakes = new Map<XmlElement, { providers: XmlElement[]; ratings: XmlElement[] }>();

  constructor(row: Row) {
    this.general = elementOf('generalInfo', TABLES.submission, row);
  }

  addSeries(row: Row): void {
    if (this.series) this.#fault(TABLES.series, row, 'ACCESSION_NUMBER', 'is listed twice');
    this.series = elementOf('seriesLevelInfo', TABLES.series, row);
  }

  addToSeries(name: string, table: DataTable, row: Row): void {
    if (this.series) append(this.series, elementOf(name, table, row));
  }

  addSecurity(row: Row): void {
    const id = row.get('SECURITY_ID') ?? '';
    if (this.securities.has(id))
      this.#fault(TABLES.securities, row, 'SECURITY_ID', `${quote(id)} is listed twice`);
    this.securities.set(id, elementOf('scheduleOfPortfolioSecuritiesInfo', TABLES.securities, row));
  }

  addToSecurity(name: string, table: DataTable, row: Row): void {
    const security = this.#owner(this.securities, table, row);
    if (security) append(security, elementOf(name, table, row));
  }

  addClass(row: Row): void {
    const shareClass = elementOf('classLevelInfo', TABLES.classes, row);
    this.classes.push(shareClass);
    this.#classesById.set(row.get('CLASSESID') ?? '', shareClass);
  }

  addHolder(row: Row): void {
    const shareClass = this.#owner(this.#classesById, TABLES.holders, row);
    if (shareClass) append(shareClass, elementOf('beneficialRecordOwnerCategory', TABLES.holders, row));
  }

  addRating(row: Row): void {
    const table = TABLES.ratings;
    const type = row.get('TYPE') ?? '';
    if (/^security/i.test(type)) return this.addToSecurity('assigningNRSRORating', table, row);
    const [, role, identity, rating] = PROVIDERS.find(([pattern]) => pattern.test(type)) ?? [];
    if (!role) {
      const message = `${quote(type)} is not SECURITY, GUARANTOR, DEMAND FEATURE or ENHANCEMENT; a mapping can translate it`;
      return this.#fault(table, row, 'TYPE', message);
    }
    const security = this.#owner(this.securities, table, row);
    const [providers, name] = [children(security, role), row.get('IDENTITY')];
    const named = providers.filter((one) => textIn(one, identity)?.toLowerCase() === name?.toLowerCase());
    const rated = named.length === 0 && providers.length === 1 ? providers : named;
    if (rated.length === 0 && providers.length > 0)
      return this.#fault(table, row, 'IDENTITY', `${quote(name ?? '')} is none of the security's providers`);
    const [first, second] = rated;
    if (!first) return;
    if (!second) return void append(first, elementOf(rating, table, row));
    const shared = this.#namesakes.get(first) ?? { providers: rated, ratings: [] };
    shared.ratings.push(elementOf(rating, table, row));
    this.#namesakes.set(first, shared);
  }

  addCollateral(row: Row): void {
    const table = TABLES.collateral;
    const security = this.#owner(this.securities, table, row);
    if (!security) return;
    const value = row.get('VALUEOFCOLLATERALTOTHENEARESTC') ?? '0';
    if (!PLAIN_AMOUNT.test(value))
      return void append(within(security, 'repurchaseAgreement'), elementOf('collateralIssuers', table, row));
    const category = row.get('CTGRYINVESTMENTSRPRSNTSCOLLATE') ?? '';
    const sums = this.#collateral.get(security) ?? new Map<string, number>();
    this.#collateral.set(security, sums.set(category, (sums.get(category) ?? 0) + Math.abs(Number(value))));
  }

  /** The securities in the order of the form, which their numbers follow. Call it once, after the last row. */
  schedule(): XmlElement[] {
    const { VALUEOFCOLLATERALTOTHENEARESTC: value, CTGRYINVESTMENTSRPRSNTSCOLLATE: kind } =
      TABLES.collateral.needed;
    for (const { providers, ratings } of this.#namesakes.values()) {
      const each = ratings.length / providers.length;
      providers.forEach((provider, at) => {
        for (const rating of Number.isInteger(each) ? ratings.slice(at * each, (at + 1) * each) : ratings)
          append(provider, rating);
      });
    }
    for (const [security, sums] of this.#collateral) {
      for (const [category, sum] of sums) {
        const piece = append(
          within(security, 'repurchaseAgreement'),
          element('collateralIssuers', security.line),
        );
        piece.children = [
          element(kind, security.line, category),
          element(value, security.line, sum.toFixed(6)),
        ];
      }
    }
    return [...this.securities]
      .sort(([a], [b]) => Number(a) - Number(b) || 0)
      .map(([, security]) => security);
  }

  #owner(list: ReadonlyMap<string, XmlElement>, table: DataTable, row: Row): XmlElement | undefined {
    const [key = ''] = table.keys;
    const id = row.get(key) ?? '';
    if (!list.has(id))
      this.#fault(table, row, key, `${quote(id)} is not among those of the filing; a table may be cut off`);
    return list.get(id);
  }

  #fault(table: DataTable, { line }: Row, column: string, message: string): void {
    if (this.faults.length < 100) this.faults.push({ message, row: line, column: `${table.name}.${column}` });
  }
}
