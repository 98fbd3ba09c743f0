import {
  addDays,
  compareText,
  daysBetween,
  weekday,
  type Holding,
  type HoldingsReport,
  type IsoDate,
} from '@notchwatch/events';
import type { Findings } from '../findings.ts';
import { totalValue, type Doubt } from '../holdings/doubts.ts';
import type { ReadOptions } from '../reading.ts';
import { emitFiling, revisionOf, type Submission } from '../xml/filing.ts';
import { child, children, flagIn, parseXml, textIn, XmlValues, type XmlElement } from '../xml/tree.ts';
import { holdingOf } from './securities.ts';

type Part = XmlElement | undefined;

/** Item B.10 lists those who hold 5% or more of a class. */
const LARGE_HOLDER = 0.05;
/** Filers round to a day, and differ in how they count cash and unsettled trades. */
const maturityTolerance = (statedDays: number): number => Math.max(2, statedDays * 0.05);

/** N-MFP2 numbers the month's Fridays where N-MFP3 gives dates. */
function fridaysOf(date: IsoDate): [number, IsoDate][] {
  const first = `${date.slice(0, 8)}01`;
  return [1, 2, 3, 4, 5]
    .map((week): [number, IsoDate] => [week, addDays(first, ((12 - weekday(first)) % 7) + 7 * (week - 1))])
    .filter(([, friday]) => friday <= date);
}

function liquidityOf(series: Part, date: IsoDate, values: XmlValues): HoldingsReport['liquidity'] {
  const readings = [
    ...children(series, 'liquidAssetsDetails').map((day) => ({
      date: values.date(day, 'totalLiquidAssetsNearPercentDate'),
      daily: values.number(day, 'percentageDailyLiquidAssets'),
      weekly: values.number(day, 'percentageWeeklyLiquidAssets'),
    })),
    ...fridaysOf(date).map(([week, friday]) => ({
      date: friday,
      daily: values.number(child(series, 'percentageDailyLiquidAssets'), `fridayDay${week}`),
      weekly: values.number(child(series, 'percentageWeeklyLiquidAssets'), `fridayWeek${week}`),
    })),
  ];
  // Filers fill days on which the fund was shut with zeros.
  const filled = readings.flatMap(({ date: day, daily, weekly }) =>
    day && weekly ? [{ date: day, daily, weekly }] : [],
  );
  return filled.length > 0 ? filled.sort((a, b) => compareText(a.date, b.date)) : undefined;
}

function marketNavOf(series: Part, date: IsoDate, values: XmlValues): number | undefined {
  const daily = children(series, 'dailyNetAssetValuePerShareSeries')
    .map((day) => ({
      date: values.date(day, 'dailyNetAssetValuePerShareDateSeries') ?? '',
      nav: values.number(day, 'dailyNetAssetValuePerShareSeries'),
    }))
    .sort((a, b) => compareText(a.date, b.date))
    .map(({ nav }) => nav);
  const weekly = fridaysOf(date).map(([week]) =>
    values.number(child(series, 'netAssetValue'), `fridayWeek${week}`),
  );
  const latest = [...weekly, ...daily].findLast(Boolean);
  const stablePrice = values.number(series, 'stablePricePerShare');
  return latest && stablePrice ? latest / stablePrice : undefined;
}

/**
 * The shares of a class that its large holders own, of record or beneficially. A beneficial owner may stand behind a
 * holder of record who is listed too, so the largest are taken until the class is full.
 */
function holdersOf(shareClass: XmlElement, values: XmlValues): number[] {
  const holders = children(shareClass, 'beneficialRecordOwnerCategory').map((holder) => ({
    ofRecord: values.number(holder, 'percentOutstandingSharesRecord') ?? 0,
    beneficial: values.number(holder, 'percentOutstandingSharesBeneficial') ?? 0,
  }));
  if (holders.every(({ ofRecord, beneficial }) => beneficial <= ofRecord))
    return holders.map(({ ofRecord }) => ofRecord);
  let left = 1;
  return holders
    .map(({ ofRecord, beneficial }) => Math.max(ofRecord, beneficial))
    .sort((a, b) => b - a)
    .map((share) => {
      const part = Math.min(share, left);
      left -= part;
      return part;
    });
}

/** Each large holder's share, times its class's net assets. */
function investorsOf(
  classes: readonly XmlElement[],
  values: XmlValues,
): Pick<HoldingsReport, 'investors' | 'investorThreshold'> {
  const sized = classes.map((shareClass) => ({
    shareClass,
    size: values.number(shareClass, 'netAssetsOfClass') ?? 0,
  }));
  const largest = sized.reduce((most, { size }) => Math.max(most, size), 0);
  if (largest === 0) return {};
  const investors = sized
    .flatMap(({ shareClass, size }) =>
      holdersOf(shareClass, values).map((share) => ({ amount: size * share })),
    )
    .filter(({ amount }) => amount > 0);
  return { investors, investorThreshold: largest * LARGE_HOLDER };
}

/** Item A.7. A feeder's portfolio is its master's, which the master files. */
function feederDoubts(series: Part, holdings: readonly Holding[]): Doubt[] {
  const inFunds = totalValue(holdings.filter(({ instrumentType }) => instrumentType === 'fund-share'));
  if (!flagIn(series, 'feederFundFlag') || inFunds * 2 <= totalValue(holdings)) return [];
  const master = child(series, 'masterFeederFund');
  const name = [textIn(master, 'name'), textIn(master, 'seriesId')].filter(Boolean).join(', ').slice(0, 300);
  const message = `This is a feeder fund, whose portfolio is that of its master (${name || 'not named'}). Load the master's filing and monitor that.`;
  return [{ code: 'feeder-fund', message }];
}

function emitFees(series: Part, subjectId: string | undefined, values: XmlValues, findings: Findings) {
  return children(series, 'liquidityFeeReportingPeriod').map((fee) => {
    const reason = textIn(fee, 'liquidityFeeTypeForReportingPeriod');
    const rate = values.number(fee, 'liquidityFeePercentSharesRedeemed');
    const kind = /mandatory/i.test(reason ?? '') ? 'mandatory-fee' : 'discretionary-fee';
    const data = { subjectId, kind, reason, feeRate: rate !== undefined && rate <= 1 ? rate : undefined };
    const date = values.date(fee, 'liquidityFeeApplyDate');
    findings.emit({ type: 'redemptions.restricted', effectiveDate: date, data }, fee.line);
    return { date, kind };
  });
}

/** Weighted by value, with cash at no days. */
function averageDays(
  holdings: readonly Holding[],
  from: IsoDate,
  dateOf: (holding: Holding) => IsoDate | undefined,
): number {
  const days = new Map<IsoDate, number>();
  let sum = 0;
  for (const holding of holdings) {
    const to = dateOf(holding) ?? from;
    if (!days.has(to)) days.set(to, Math.max(daysBetween(from, to), 0));
    sum += holding.marketValue * (days.get(to) ?? 0);
  }
  return sum / (totalValue(holdings) || 1);
}

function reconcile(
  report: Pick<HoldingsReport, 'holdings' | 'stated'>,
  date: IsoDate,
  findings: Findings,
): (string | undefined)[] {
  const life = (holding: Holding) => holding.demandDate ?? holding.maturityDate;
  const compare = (label: string, stated: number | undefined, dateOf: typeof life) =>
    stated === undefined
      ? undefined
      : findings.check(label, stated, averageDays(report.holdings, date, dateOf), maturityTolerance(stated));
  return [
    compare('WAM in days', report.stated?.wamDays, (holding) => holding.resetDate ?? life(holding)),
    compare('WAL in days', report.stated?.walDays, life),
  ];
}

/** The parts of one filing, from its XML or from the SEC's data set. */
export interface NMfpParts {
  readonly submission: Submission;
  readonly general: Part;
  readonly series: Part;
  readonly classes: readonly XmlElement[];
  readonly holdings: Holding[];
  readonly lines: readonly number[];
  /** The source may leave fees out, so an amendment must not void those on record. */
  readonly feesUnknown?: boolean;
  readonly incomplete?: boolean;
  readonly doubts?: readonly Doubt[];
}

export function emitNMfp(
  parts: NMfpParts,
  values: XmlValues,
  options: ReadOptions,
  findings: Findings,
): void {
  const { submission, general, series, holdings, lines } = parts;
  const date = values.date(general, 'reportDate') ?? options.asOf;
  const subjectId = textIn(general, 'seriesId') ?? options.subject;
  const statedValue = values.number(series, 'totalValuePortfolioSecurities');
  const securitiesValue = totalValue(holdings);
  const cash = values.number(series, 'cash');
  if (cash)
    holdings.push({ description: 'Cash', instrumentType: 'cash', marketValue: cash, weeklyLiquid: true });

  const report = {
    subjectId,
    name: textIn(general, 'nameOfSeries'),
    methodology: options.methodology ?? 'moodys-mmf',
    final: flagIn(general, 'finalFilingFlag') || undefined,
    incomplete: parts.incomplete || undefined,
    currency: 'USD',
    country: 'US',
    regime: 'us' as const,
    netAssets: values.number(series, 'netAssetOfSeries'),
    marketNav: date === undefined ? undefined : marketNavOf(series, date, values),
    stated: {
      wamDays: values.number(series, 'averagePortfolioMaturity'),
      walDays: values.number(series, 'averageLifeMaturity'),
    },
    liquidity: date === undefined ? undefined : liquidityOf(series, date, values),
    ...(findings.format === 'n-mfp3' && investorsOf(parts.classes, values)),
    holdings,
  };
  const disagreements =
    date && lines.length > 0 && !findings.hasErrors
      ? [
          statedValue === undefined
            ? undefined
            : findings.check(
                'Value of securities',
                statedValue,
                securitiesValue,
                Math.abs(statedValue) * 0.001 + 1,
              ),
          ...reconcile(report, date, findings),
        ]
      : [];
  const revision = revisionOf(submission);
  const doubts = [...feederDoubts(series, holdings), ...(parts.doubts ?? [])];
  emitFiling({ date, report, lines, disagreements, submission, doubts }, findings);
  const fees = emitFees(series, subjectId, values, findings);
  if (revision !== undefined && !parts.feesUnknown && !findings.hasErrors)
    findings.emit({ type: 'fees.amended', effectiveDate: date, revision, data: { subjectId, fees } });
}

/** SEC Form N-MFP2 or N-MFP3: a money market fund's monthly report. */
export async function readNMfp(
  text: string,
  options: ReadOptions,
  findings: Findings,
  filedOn?: IsoDate,
): Promise<void> {
  const values = new XmlValues(findings);
  const holdings: Holding[] = [];
  const lines: number[] = [];
  const root = await parseXml(text, {
    name: 'scheduleOfPortfolioSecuritiesInfo',
    take(security) {
      if (!security.children) return;
      findings.rows.seen++;
      holdings.push(holdingOf(security, values));
      lines.push(security.line);
    },
  });
  const form = child(root, 'formData');
  const parts = {
    submission: {
      type: textIn(child(root, 'headerData'), 'submissionType'),
      signed: values.date(child(form, 'signature'), 'signatureDate'),
      filedOn,
    },
    general: child(form, 'generalInfo'),
    series: child(form, 'seriesLevelInfo'),
    classes: children(form, 'classLevelInfo'),
  };
  emitNMfp({ ...parts, holdings, lines }, values, options, findings);
}
