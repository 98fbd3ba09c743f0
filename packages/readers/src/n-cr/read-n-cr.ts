import type { EventOf } from '@notchwatch/events';
import { edgarAddresses } from '../edgar/addresses.ts';
import type { SubmissionHeader } from '../edgar/header.ts';
import { figure, Findings, listSome, Refusal } from '../findings.ts';
import type { ReadOptions } from '../reading.ts';
import { child, children, parseXml, textIn, XmlValues, type XmlElement } from '../xml/tree.ts';

type Part = XmlElement | undefined;
type Matter = EventOf<'material-event.reported'>['data']['matters'][number];

const LONGEST_DESCRIPTION = 1000;

/** The form gives percentages as fractions of 1. */
const percent = (share: number | undefined) => (share === undefined ? undefined : `${figure(share * 100)}%`);

const joined = (separator: string, ...words: (string | false | undefined)[]): string =>
  words.filter(Boolean).join(separator);

const hasText = (part: Part): boolean => (part?.children ? part.children.some(hasText) : !!part?.text.trim());

function defaultsIn(part: Part, values: XmlValues): string {
  const securities = children(child(part, 'partBSecurityInformations'), 'partBSecurityInformation').map(
    (security) => {
      const share = percent(values.number(security, 'percentageOfFundsTotalAssets'));
      const facts = joined(', ', share && `${share} of assets`, values.date(security, 'eventDate'));
      return joined(' ', textIn(security, 'issuerName') ?? 'an unnamed issuer', facts && `(${facts})`);
    },
  );
  return joined(' of ', 'a default or insolvency', listSome(securities, 4));
}

function supportIn(part: Part, values: XmlValues): string {
  const amount = values.number(part, 'supportAmtDescription');
  const [from, date] = [textIn(part, 'supportPersonName'), values.date(part, 'supportDate')];
  const nature = textIn(part, 'supportDescription');
  return joined(
    ' ',
    'financial support',
    amount !== undefined && `of $${figure(amount)}`,
    from && `from ${from}`,
    date && `on ${date}`,
    nature && `(${nature})`,
  );
}

function deviationIn(part: Part, values: XmlValues): string {
  const date = values.date(part, 'exceededOnePercentDate');
  return joined(' on ', 'a market NAV more than 0.25% below its stable price', date);
}

function liquidityIn(part: Part, values: XmlValues): string {
  const readings = ['Weekly', 'Daily'].flatMap((term) => {
    const share = percent(values.number(part, `percentageOf${term}Assets`));
    const date = values.date(part, `dateOf${term}Assets`);
    return share || date ? [joined(' ', term.toLowerCase(), share, date && `on ${date}`)] : [];
  });
  return joined(' ', 'liquid assets below a threshold', readings.length > 0 && `(${readings.join(', ')})`);
}

const otherIn = (part: Part): string =>
  joined(': ', 'a further disclosure', textIn(part, 'optionalDisclosure'));

const PARTS = [
  ['default', 'eventOfInsolvency', defaultsIn],
  ['support', 'disclosure', supportIn],
  ['nav-deviation', 'deviationAsset', deviationIn],
  ['liquidity', 'liquidityThresholdEvent', liquidityIn],
  ['other', 'optionalDisclosure', otherIn],
] as const;

const mattersIn = (form: Part, values: XmlValues): Matter[] =>
  PARTS.flatMap(([kind, tag, describe]) => {
    const part = child(form, tag);
    if (!hasText(part)) return [];
    const words = Array.from(describe(part, values).replace(/\s+/g, ' '));
    return [{ kind, description: words.slice(0, LONGEST_DESCRIPTION).join('') }];
  });

/** EDGAR's header says who filed and when, which is enough for an alert if the form itself cannot be read. */
async function formOf(xml: () => string, findings: Findings, header?: SubmissionHeader): Promise<Part> {
  try {
    return await parseXml(xml());
  } catch (error) {
    if (!header || !(error instanceof Refusal)) throw error;
    findings.warn(`${error.message}, so only the fact of the filing is recorded`, error.place);
    return undefined;
  }
}

/** SEC Form N-CR: a money market fund's report of a default, sponsor support, a fall in its NAV or a breach of liquidity. */
export async function readNCr(
  xml: () => string,
  options: ReadOptions,
  findings: Findings,
  header?: SubmissionHeader,
): Promise<void> {
  findings.format = 'n-cr';
  const root = await formOf(xml, findings, header);
  const [head, form] = [child(root, 'headerData'), child(root, 'formData')];
  const general = child(form, 'generalInfo');

  // A mistyped detail must not keep the alert from being raised.
  const faults = new Findings(findings.file);
  const values = new XmlValues(faults);
  const matters = mattersIn(form, values);
  const reportedOn = values.date(general, 'reportDate');
  for (const { message, row, column } of faults.toReading().problems)
    findings.warn(`${message}, and is left out`, { row, column });

  const { accession, filedOn, seriesIds = [], ciks = [] } = header ?? {};
  // Nor may a mistyped year put it off.
  const date = [reportedOn, filedOn].filter((day) => day !== undefined).sort()[0] ?? options.asOf;
  if (!date) throw new Refusal('missing-column', 'has no report date; give it with --as-of YYYY-MM-DD');
  const named =
    textIn(general, 'seriesId') ?? textIn(child(head, 'oneSeriesClasses'), 'seriesId') ?? options.subject;
  const subjectIds = seriesIds.length > 0 ? seriesIds : named ? [named] : [];
  if (subjectIds.length === 0)
    throw new Refusal('missing-column', 'names no series; name the fund with --subject ID', {
      column: 'seriesId',
    });

  const addresses = edgarAddresses(options.edgarUrl);
  const cik = ciks[0] ?? /^\d{1,10}$/.exec(textIn(general, 'registrantCik') ?? '')?.[0];
  const url = cik && (accession ? addresses.filingPage(cik, accession) : addresses.filerPage(cik, 'N-CR'));
  const amendment = (header?.form ?? textIn(head, 'submissionType'))?.endsWith('/A') || undefined;
  findings.rows.seen++;
  for (const subjectId of subjectIds) {
    const data = { subjectId, matters, amendment, filedOn, url };
    findings.emit({ type: 'material-event.reported', effectiveDate: date, data });
  }
}
