import {
  securityKeys,
  type EventOf,
  type Holding,
  type HoldingsReport,
  issuerName,
} from '@notchwatch/events';
import {
  dayOf,
  factsOf,
  formatCell,
  fundOf,
  isCash,
  settle,
  shareFromHoldings,
  statedLifeDays,
  statedWeeklyShare,
  type Fund,
  type Inputs,
} from '@notchwatch/methodologies';
import { latestReport, scaled, valueOf } from './portfolio.ts';
import { Unanswerable, type Sale, type StepOf } from './scenario.ts';

export const isSaleable = ({ instrumentType, marketValue }: Holding): boolean =>
  instrumentType !== 'derivative' && marketValue > 0;

/** A report's stated weekly liquidity, moved by as much as the holdings' own has moved. */
export function restatedLiquidity(before: Fund, after: Fund): HoldingsReport['liquidity'] {
  const stated = before.report.liquidity?.filter(({ date }) => date <= before.asOf) ?? [];
  if (stated.length === 0) return undefined;
  const held = statedWeeklyShare(before) ?? shareFromHoldings(before);
  const weekly = held + shareFromHoldings(after) - shareFromHoldings(before);
  return [
    ...stated.filter(({ date }) => date < after.asOf),
    { date: after.asOf, weekly: settle(Math.max(weekly, 0)) },
  ];
}

/** A correction of the latest report. It keeps the report's date, so later rating changes still supersede its ratings. */
function correction(
  inputs: Inputs,
  change: (fund: Fund) => Partial<HoldingsReport>,
): EventOf<'holdings.reported'> | undefined {
  const [report, fund] = [latestReport(inputs), fundOf(factsOf(inputs))];
  if (!report || !fund?.report.holdings.length) return undefined;
  const changed = { ...fund.report, ...change(fund), stated: undefined };
  return {
    type: report.type,
    effectiveDate: report.effectiveDate,
    revision: (report.revision ?? 0) + 1,
    data: { ...changed, liquidity: restatedLiquidity(fund, { ...fund, report: changed }) },
  };
}

/** What is left of each holding, as a share of it. */
type Kept = Map<Holding, number>;

const remaining = (holdings: readonly Holding[], kept: Kept): Holding[] =>
  holdings.flatMap((holding) => (kept.get(holding) === 0 ? [] : [scaled(holding, kept.get(holding) ?? 1)]));

/** Takes an amount from these holdings, each in turn. Returns what they could not supply. */
function drawOn(holdings: readonly Holding[], amount: number, kept: Kept): number {
  let owed = amount;
  for (const holding of holdings) {
    if (owed <= amount * 1e-12) break;
    const left = holding.marketValue * (kept.get(holding) ?? 1);
    const taken = Math.min(left, owed);
    kept.set(holding, settle(taken) === settle(left) ? 0 : (left - taken) / holding.marketValue);
    owed -= taken;
  }
  return owed <= amount * 1e-12 ? 0 : owed;
}

/** Every investor takes out the same share, which the fund pays from its shortest holdings or from all alike. */
export function redemption(inputs: Inputs, { share, paidFrom }: StepOf<'redeem'>) {
  return correction(inputs, ({ report, asOf }) => {
    const { holdings, netAssets, investors, investorThreshold } = report;
    const kept: Kept = new Map();
    if (paidFrom === 'pro-rata') for (const holding of holdings) kept.set(holding, 1 - share);
    else {
      const today = dayOf(asOf);
      const lifeOf = (holding: Holding) => statedLifeDays(holding, today) ?? Number.MAX_SAFE_INTEGER;
      const shortestFirst = holdings.filter(isSaleable).sort((a, b) => lifeOf(a) - lifeOf(b));
      drawOn(shortestFirst, share * (netAssets ?? valueOf(holdings)), kept);
    }
    const left = remaining(holdings, kept);
    if (left.length === 0)
      throw new Unanswerable(`${inputs.subjectId} holds too little to pay out that share of its net assets.`);
    return {
      holdings: left,
      netAssets: netAssets && netAssets * (1 - share),
      investors: investors?.map((investor) => ({ ...investor, amount: investor.amount * (1 - share) })),
      investorThreshold: investorThreshold && investorThreshold * (1 - share),
    };
  });
}

function holdingsNamed({ report, credit }: Fund, { issuer, securityId, line }: Sale): Holding[] {
  if (line) return report.holdings.slice(line - 1, line);
  const obligor = issuer && credit.obligor({ name: issuer }).key;
  const ofIssuer = report.holdings.filter(
    (holding) =>
      holding.issuer &&
      credit.obligor({ ...holding, name: issuerName(holding.issuer, holding) }).key === obligor,
  );
  if (ofIssuer.length > 0) return ofIssuer;
  // People give either in the one box, so a name that is no issuer is tried as a security.
  const [security = ''] = securityKeys({ securityId: securityId ?? issuer });
  return report.holdings.filter((holding) => securityKeys(holding).includes(security));
}

/** Sales are at market value and go into cash. Purchases are paid from cash. */
export function trade(inputs: Inputs, { sell, buy }: Pick<StepOf<'trade'>, 'sell' | 'buy'>) {
  const { subjectId } = inputs;
  const money = (amount: number) => formatCell(amount, 'amount');
  return correction(inputs, (fund) => {
    const { holdings } = fund.report;
    const kept: Kept = new Map();
    let cash = -valueOf(buy);
    for (const sale of sell) {
      const name = sale.issuer ?? sale.securityId ?? `line ${sale.line}`;
      const named = holdingsNamed(fund, sale).filter(isSaleable);
      const held = valueOf(remaining(named, kept));
      const { amount = held } = sale;
      if (held === 0) throw new Unanswerable(`${subjectId} holds nothing of ${name} to sell.`);
      if (settle(amount) > settle(held))
        throw new Unanswerable(`${subjectId} holds only ${money(held)} of ${name}.`);
      const keeping = settle(amount) === settle(held) ? 0 : 1 - amount / held;
      for (const holding of named) kept.set(holding, (kept.get(holding) ?? 1) * keeping);
      cash += amount;
    }
    if (Math.abs(cash) <= valueOf(buy) * 1e-12) cash = 0;
    const short = cash < 0 ? drawOn(holdings.filter(isCash).filter(isSaleable), -cash, kept) : 0;
    if (short > 0)
      throw new Unanswerable(
        `${subjectId} is ${money(short)} short of cash for the purchases. Add a sale to pay for them.`,
      );
    const proceeds: Holding[] = cash > 0 ? [{ instrumentType: 'cash', marketValue: cash }] : [];
    return { holdings: [...remaining(holdings, kept), ...buy, ...proceeds] };
  });
}
