import type { Holding, IsoDate } from '@notchwatch/events';
import { quote, type Findings } from '../findings.ts';
import type { ReadOptions } from '../reading.ts';
import { emitFiling } from '../xml/filing.ts';
import { child, flagIn, parseXml, textIn, XmlValues } from '../xml/tree.ts';
import { holdingOf } from './positions.ts';

/** SEC Form N-PORT: the portfolio of any other registered fund. It carries no ratings. */
export async function readNPort(
  text: string,
  options: ReadOptions,
  findings: Findings,
  filedOn?: IsoDate,
): Promise<void> {
  findings.format = 'n-port';
  const values = new XmlValues(findings);
  const holdings: Holding[] = [];
  const lines: number[] = [];
  let [percentOfNetAssets, filedValue] = [0, 0];
  const root = await parseXml(text, {
    name: 'invstOrSec',
    take(position) {
      findings.rows.seen++;
      const holding = holdingOf(position, values);
      holdings.push(holding);
      const value = textIn(position, 'valUSD');
      filedValue += Number(value ?? 0) || 0;
      if (value === undefined && child(position, 'valUSD'))
        findings.warn(`gives no value for ${quote(holding.issuer ?? '')}, which is read as 0`, {
          row: position.line,
          column: 'valUSD',
        });
      lines.push(position.line);
      percentOfNetAssets += values.number(position, 'pctVal') ?? 0;
    },
  });
  const form = child(root, 'formData');
  const [general, fund] = [child(form, 'genInfo'), child(form, 'fundInfo')];
  const netAssets = values.number(fund, 'netAssets');
  // The form states no total of its positions, but each one's share of net assets.
  const disagreement =
    netAssets && percentOfNetAssets
      ? findings.check(
          'Value of positions, from their shares of net assets',
          (netAssets * percentOfNetAssets) / 100,
          filedValue,
          Math.abs(netAssets) * 0.01,
        )
      : undefined;
  const cash = values.number(fund, 'cshNotRptdInCorD');
  if (cash) holdings.push({ description: 'Cash', instrumentType: 'cash', marketValue: cash });

  const cik = textIn(general, 'regCik');
  const report = {
    // A closed-end fund has no series.
    subjectId: textIn(general, 'seriesId') ?? options.subject ?? (cik && `CIK${cik}`),
    name: textIn(general, 'seriesName') ?? textIn(general, 'regName'),
    methodology: options.methodology,
    final: flagIn(general, 'isFinalFiling') || undefined,
    currency: 'USD',
    country: 'US',
    netAssets,
    holdings,
  };
  const submission = {
    type: textIn(child(root, 'headerData'), 'submissionType'),
    signed: values.date(child(form, 'signature'), 'dateSigned'),
    filedOn,
  };
  // `repPdEnd` is the end of the fund's year, not the date of the report.
  const date = values.date(general, 'repPdDate') ?? options.asOf;
  emitFiling({ date, report, lines, disagreements: [disagreement], submission }, findings);
}
