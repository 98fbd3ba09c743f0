import { isCusip, isIsin } from '@notchwatch/events';
import { parseRating, parseSource, splitRatings } from '@notchwatch/ratings';
import { listSome, quote } from '../findings.ts';
import { numberIn, shareThat } from '../table/column-samples.ts';
import { evidentOrder, parseDate } from '../table/dates.ts';
import type { ColumnSample, Recognition } from '../table/table-kind.ts';
import { bareHeadingKey, isBenchmarkHeading, isPercentHeading } from '../table/units.ts';
import { wordsOf } from '../text/words.ts';

const MARKET = /\b(market|mkt|mkts|mv|fair|fmv|valuation)\b|marketval|mktval|時価|評価/;
const COST = /\b(cost|book|amorti[sz]ed|purchase|acquisition)\b|簿価|帳簿|取得/;
const NO_VALUE =
  /\b(price|px|rate|yield|ytm|ytw|coupon|duration|spread|cap|capitali[sz]ation|date|gain|loss|p l|change|unreali[sz]ed|accrued|interest|prior|previous|per|quantity|qty|shares|units|par|face|nominal|no|number|id|code|sedol|figi|days|weight|wgt|kurs|antal|bmrk|benchmark)\b|単価|損益|利率|数量|株数|比率|額面/;
const LOCAL = /\b(local|lcl)\b|外貨|現地/;
const SHARE_OF_FUND = /\b(nav|assets?|aum|tna|funds?|portfolio|total|holdings?|market value|mv|net)\b/;
const NAMING =
  /\b(name|issuer|description|desc|instruments?|security|securities|company|holdings?|investments?|particulars|title)\b|銘柄|名称/;
const NOT_THE_ISSUER =
  /\b(fund|scheme|portfolio|account|manager|sector|industry|country|currency|type|class|category|exchange|rating|ticker|symbol|code|id)\b/;
const NO_CREDIT_RATING =
  /\b(esg|msci|sustain\w*|class|tranche|series|prior|previous|old|implied|purchase|ticker|symbol|group|risk|type|code|outlook)\b/;

const says = (pattern: RegExp) => (column: ColumnSample) => pattern.test(wordsOf(column.heading));
const sumOf = (numbers: readonly (number | undefined)[] = []): number =>
  numbers.reduce<number>((sum, value = 0) => sum + value, 0);
const named = (columns: readonly ColumnSample[]): string =>
  listSome(columns.map(({ heading }) => quote(heading)));
const isVaried = ({ texts }: ColumnSample): boolean => new Set(texts).size * 2 > texts.length;

/** Columns with the same cells are one reading. */
const distinct = (columns: readonly ColumnSample[]): ColumnSample[] =>
  columns.filter(
    (column, at) => columns.findIndex(({ texts }) => texts.join('\n') === column.texts.join('\n')) === at,
  );

/** Whether values are in proportion to weights, within the rounding of the weights. */
function agrees({ numbers: values = [] }: ColumnSample, { numbers: weights = [] }: ColumnSample): boolean {
  const pairs = values.flatMap((value, row) => {
    const weight = weights[row];
    return value === undefined || weight === undefined ? [] : [{ value, weight }];
  });
  const [value, weight] = [sumOf(pairs.map((pair) => pair.value)), sumOf(pairs.map((pair) => pair.weight))];
  if (new Set(pairs.map((pair) => pair.weight)).size < 2 || !value || !weight) return false;
  const step =
    [1, 0.1, 0.01, 0.001, 0.0001].find((unit) =>
      pairs.every((pair) => Math.abs(pair.weight / unit - Math.round(pair.weight / unit)) < 1e-6),
    ) ?? 0;
  const error = sumOf(pairs.map((pair) => Math.abs(pair.value / value - pair.weight / weight)));
  return error <= Math.min((pairs.length * step) / 2 / Math.abs(weight), 0.1) + 0.002;
}

const addsUpTo = (column: ColumnSample, total: number, tolerance: number): boolean =>
  Math.abs(sumOf(column.numbers) - total) <= Math.abs(total) * tolerance;

class Recogniser {
  readonly #columns: readonly ColumnSample[];
  readonly #found: Recognition;

  constructor(columns: readonly ColumnSample[], found: Recognition) {
    this.#columns = columns;
    this.#found = found;
  }

  get #free(): ColumnSample[] {
    const taken = new Set([...this.#found.positions.values()].flat());
    return this.#columns.filter(({ position, texts }) => texts.length > 0 && !taken.has(position));
  }

  #column(name: string): ColumnSample | undefined {
    return this.#columns[this.#found.positions.get(name)?.[0] ?? -1];
  }

  /** Several candidates are a tie, which refuses the file if their cells differ. */
  #take(name: string, candidates: readonly ColumnSample[]): void {
    const [first, ...others] = candidates;
    if (!first) return;
    this.#found.positions.set(name, [first.position]);
    this.#found.byContents.add(name);
    this.#found.ties.delete(name);
    if (others.length > 0)
      this.#found.ties.set(
        name,
        candidates.map(({ position }) => position),
      );
  }

  identifiers(): void {
    if (['isin', 'cusip', 'security_id'].some((name) => this.#column(name))) return;
    for (const [name, isValid] of [
      ['isin', isIsin],
      ['cusip', isCusip],
    ] as const) {
      // One number of nine digits in ten passes for a CUSIP.
      const coded = this.#free.filter(
        (column) =>
          shareThat(column, isValid) > 0.6 &&
          isVaried(column) &&
          (!column.numbers || column.texts.length > 4),
      );
      this.#take(
        name,
        coded.filter((column) => !says(/\b(fund|etf|underlying|class)\b/)(column)).slice(0, 1),
      );
    }
  }

  ratings(): void {
    const statusesIn = (text: string) =>
      splitRatings(text.slice(0, 100)).map((part) => parseRating(part).status);
    const rated = this.#free.filter(
      (column) =>
        !column.numbers &&
        !says(NO_CREDIT_RATING)(column) &&
        shareThat(column, (text) => !statusesIn(text).includes('unknown-scale')) >= 0.7 &&
        // Single letters also name classes and categories.
        column.texts.some(
          (text) => text.length > 1 && /^(rated|national-scale)$/.test(statusesIn(text)[0] ?? ''),
        ),
    );
    const unattributed = rated.filter((column) => {
      const words = wordsOf(column.heading.replace(/s&p/i, 'snp').replace(/r&i/i, 'randi')).split(' ');
      const source = words.map(parseSource).find(Boolean);
      const name = `${source}_${says(/\b(short|st)\b/)(column) ? 'short_' : ''}rating`;
      if (source && !this.#column(name)) this.#take(name, [column]);
      return !source;
    });
    if (![...this.#found.positions.keys()].some((name) => /^(\w+_)?rating$/.test(name)))
      this.#take('rating', unattributed);
  }

  /** Funds are never merged for want of a known heading over their codes. */
  fund(): void {
    if (this.#column('fund_id')) return;
    const headed = this.#free.filter(
      says(
        /^(\d+ )?(sub ?)?(fund|fonds?|portfolio|port|acct|account|scheme|etf|mandate?|compartment|teilfonds|investment option|option(?= ?(code|name))) ?(no|num|nbr|number|id|identifier|identifying data|code|cd|name|nm|symbol|ref|reference)?$/,
      ),
    );
    this.#take(
      'fund_id',
      headed.filter((column) => !isPercentHeading(column.heading) && column.varies()).slice(0, 1),
    );
  }

  /** Under any heading, a column whose values each list the same securities again may tell funds apart. */
  repeatedLists(): void {
    const names = (this.#column('isin') ?? this.#column('cusip') ?? this.#column('security_id'))?.texts ?? [];
    const count = new Set(names).size;
    if (this.#column('fund_id') || count < 3 || count > names.length * 0.75) return;
    const divider = this.#free.find(({ texts }) => {
      const runs = texts.filter((text, row) => text !== texts[row - 1]).length;
      const pairs = new Set(texts.map((text, row) => `${text}\n${names[row]}`));
      return texts.length === names.length && runs * 3 <= texts.length && pairs.size === names.length;
    });
    if (divider)
      this.#found.warnings.push(
        `the same securities are listed under each value of ${quote(divider.heading)}, and are read as one fund; if it names funds, give it as fund_id with --mapping`,
      );
  }

  /** "Long" and "Short" also describe a term, and then the heading says so. */
  side(): void {
    if (this.#column('long_short')) return;
    const sides = this.#free.filter(
      (column) =>
        !says(/term|matur|tenor|duration|horizon|bucket|rating|gain|period|\b(lt|st)\b/)(column) &&
        shareThat(
          column,
          (text) =>
            /^(long|short)$/i.test(text) ||
            (/^[ls]$/i.test(text) && says(/side|position|direction|long/)(column)),
        ) > 0.8,
    );
    this.#take('long_short', sides);
  }

  maturity(): void {
    if (this.#column('maturity_date')) return;
    const isDate = (text: string) =>
      !/^[\d.]+$/.test(text) && parseDate(text, (written) => evidentOrder(written) ?? 'mdy') !== undefined;
    const headed = this.#free.filter(says(/\b(mat|maturity|maturities|redemption)\b/));
    this.#take('maturity_date', headed.filter((column) => shareThat(column, isDate) === 1).slice(0, 1));
  }

  /** A broker's "Type" is that of the account, cash or margin, whatever it holds. */
  accountType(): void {
    const [type, issuer] = [this.#column('instrument_type'), this.#column('issuer')];
    if (!type || !issuer || !says(/^type$/)(type) || this.#found.mapped.has('instrument_type')) return;
    const hasSecurities = this.#columns.some(
      (column) => shareThat(column, (text) => isCusip(text) || isIsin(text)) > 0.5,
    );
    if (hasSecurities && shareThat(type, (text) => /^(cash|margin)$/i.test(text)) === 1)
      this.#found.positions.delete('instrument_type');
  }

  weight(): void {
    if (this.#column('weight')) return;
    const numeric = this.#free.filter(({ numbers }) => numbers);
    const headed = numeric.filter(
      (column) =>
        !says(/\b(benchmark|index|active|duration|yield|coupon|ytm|risk|average|avg)\b/)(column) &&
        (says(/\b(weight(s|ing|ings|age)?|allocation)\b|比率/)(column) ||
          (isPercentHeading(column.heading) && says(SHARE_OF_FUND)(column))),
    );
    const whole = numeric.filter(
      (column) =>
        [1, 100].some((total) => addsUpTo(column, total, 0.03)) &&
        this.#columns.some((other) => other !== column && agrees(other, column)),
    );
    const inPercent = whole.filter((column) => shareThat(column, (text) => text.endsWith('%')) === 1);
    this.#take('weight', [...headed, ...inPercent, ...whole].slice(0, 1));
  }

  issuer(): void {
    const isName = (text: string) => /\p{L}{2}/u.test(text) && !isIsin(text) && !isCusip(text);
    const current = this.#column('issuer');
    // "Holding" may be a quantity, and "Security" a code.
    // Sections and totals may put their labels among the quantities.
    const isQuantity = (text: string) => numberIn(text) !== undefined;
    const misnamed =
      current &&
      current.texts.length > 0 &&
      (shareThat(current, isName) < 0.2 ||
        (says(/^holdings?$/)(current) && shareThat(current, isQuantity) > 0.3));
    if (this.#found.mapped.has('issuer') || (current && (!misnamed || says(/issuer|obligor|name/)(current))))
      return;
    const texts = this.#free.filter(
      (column) => !column.numbers && shareThat(column, isName) > 0.8 && !says(NOT_THE_ISSUER)(column),
    );
    const description = this.#column('description');
    if (description) {
      this.#found.positions.delete('description');
      return this.#take('issuer', [description]);
    }
    const headed = texts.filter(says(NAMING));
    const issuers = headed.filter(says(/\bissuer\b/));
    // With no help from its heading, a column of names is believed only beside securities' codes.
    const wordy =
      (this.#column('isin') ?? this.#column('cusip'))
        ? texts.filter(
            (column) =>
              isVaried(column) && shareThat(column, (text) => /\p{L} \p{L}|[^ -ɏ]/u.test(text)) > 0.5,
          )
        : [];
    // A schedule of investments prints its names under no heading.
    const unheaded = this.#column('market_value')
      ? texts.filter((column) => !column.heading && isVaried(column))
      : [];
    this.#take('issuer', [issuers, headed, wordy, unheaded].find((columns) => columns.length > 0) ?? []);
  }

  marketValue(): void {
    if (this.#found.mapped.has('market_value')) return;
    const [current, weight] = [this.#column('market_value'), this.#column('weight')];
    // Two dates' values each agree with their own weights, which then settle nothing.
    const isTwin = ({ numbers, heading }: ColumnSample) =>
      weight &&
      numbers &&
      bareHeadingKey(heading) === bareHeadingKey(weight.heading) &&
      !isBenchmarkHeading(heading);
    if (this.#found.ties.has('market_value') && this.#free.some(isTwin)) return;
    const money = this.#free.filter(
      (column) =>
        column.numbers && column.heading && !isPercentHeading(column.heading) && !says(NO_VALUE)(column),
    );
    const tied = (this.#found.ties.get('market_value') ?? []).flatMap(
      (position) => this.#columns[position] ?? [],
    );
    const open = money.filter((column) => !says(COST)(column));
    const headed = open.filter(says(MARKET));
    const isPlain = current && says(MARKET)(current) && !says(LOCAL)(current) && tied.length === 0;
    const isSure = current && !says(COST)(current) && tied.length === 0;
    if (current && isSure && (weight ? agrees(current, weight) : isPlain)) return;

    const rivals = [...new Set([...tied, ...(isPlain ? headed : open)])];
    const weighed =
      weight && !(current && tied.length === 0 && agrees(current, weight) && headed.length === 0)
        ? rivals.filter((column) => agrees(column, weight))
        : [];
    const totalled = current
      ? []
      : open.filter((column) => column.total && addsUpTo(column, column.total, 0.001));
    const inBase = headed.filter((column) => !says(LOCAL)(column));
    const byHeading = isPlain || tied.length > 0 ? [] : inBase.length > 0 || current ? inBase : headed;
    const chosen = [weighed.filter(says(MARKET)), weighed, byHeading, totalled].find(
      (columns) => columns.length > 0,
    );
    if (chosen) this.#take('market_value', distinct(chosen));
    else if (!current && weight && this.#column('issuer') && this.#holdsSecurities()) {
      this.#take('market_value', [weight]);
      this.#found.weightsOnly = true;
    }

    const taken = this.#column('market_value');
    const others = [...money, ...(current ? [current] : [])].filter((column) => column !== taken);
    const passedOver = chosen || !isSure ? others : [];
    if (taken && passedOver.length > 0 && (chosen ?? open.length > 0))
      this.#found.warnings.push(
        `${quote(taken.heading)} is read as the market value, and ${named(passedOver)} ${passedOver.length > 1 ? 'are' : 'is'} passed over; if that is wrong, give --mapping`,
      );
  }

  /** A breakdown by sector or country also has names and weights. */
  #holdsSecurities(): boolean {
    const marks = ['isin', 'cusip', 'security_id', 'maturity_date', 'rating', 'par_value'];
    return (
      marks.some((name) => this.#column(name)) ||
      this.#columns.some(says(/\b(sedol|ticker|symbol|figi|coupon|quantity|shares)\b/))
    );
  }
}

/** Finds, by their cells, the columns of a holdings table that their headings did not settle. */
export function recogniseHoldings(columns: readonly ColumnSample[], found: Recognition): void {
  const recogniser = new Recogniser(columns, found);
  recogniser.identifiers();
  // Funds coded F1 and F2 would pass for short-term ratings.
  recogniser.fund();
  recogniser.ratings();
  recogniser.weight();
  recogniser.issuer();
  recogniser.marketValue();
  recogniser.maturity();
  recogniser.side();
  recogniser.repeatedLists();
  recogniser.accountType();
}
