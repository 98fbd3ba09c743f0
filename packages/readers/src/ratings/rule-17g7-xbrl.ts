import { Refusal, type Findings } from '../findings.ts';
import { child, children, parseXml, textIn, XmlValues, type XmlElement } from '../xml/tree.ts';
import type { RatingAction } from './rating-action.ts';
import { emitHistory } from './rule-17g7.ts';

/**
 * The SEC's "record of credit ratings" taxonomy. An obligor (OD) holds its actions (ORD); an issuer (ISD) holds
 * instruments (IND), and each instrument its actions (INRD).
 */
export async function readRatingHistoryXbrl(text: string, findings: Findings): Promise<void> {
  findings.format = 'rule-17g7-xbrl';
  findings.keepsGoodRows = true;
  const values = new XmlValues(findings);
  const actions: RatingAction[] = [];
  const root = await parseXml(text);

  const add = (
    agency: string,
    party: XmlElement,
    nameTag: string,
    record: XmlElement,
    instrument?: XmlElement,
  ) => {
    findings.rows.seen++;
    const name = textIn(party, nameTag);
    const date = values.date(record, 'RAD');
    if (!name) findings.error('is missing', { row: record.line, column: nameTag });
    values.require(record, 'RAD');
    if (!name || !date) return;
    actions.push({
      line: record.line,
      agency,
      name,
      issuerId: textIn(party, 'ISI') ?? textIn(party, 'OI'),
      title: textIn(instrument, 'INSTNAME'),
      lei: textIn(party, 'LEI'),
      cik: textIn(party, 'CIK'),
      instrument:
        instrument &&
        (textIn(instrument, 'INI') ??
          textIn(instrument, 'CUSIP') ??
          `${textIn(instrument, 'INSTNAME')} ${textIn(instrument, 'MD')}`),
      cusip: textIn(instrument, 'CUSIP'),
      kinds: [textIn(record, 'RT'), textIn(record, 'RST'), textIn(record, 'RTT')],
      date,
      rating: textIn(record, 'R'),
      actionClass: textIn(record, 'RAC'),
      watch: textIn(record, 'WST'),
    });
  };

  for (const history of root.name === 'ROCRA' ? [root] : children(root, 'ROCRA')) {
    const agency = textIn(history, 'RAN');
    if (!agency)
      throw new Refusal('missing-column', 'names no rating agency', {
        row: (child(history, 'RAN') ?? history).line,
        column: 'RAN',
      });
    for (const obligor of children(history, 'OD'))
      for (const record of children(obligor, 'ORD')) add(agency, obligor, 'OBNAME', record);
    for (const issuer of children(history, 'ISD')) {
      for (const instrument of children(issuer, 'IND'))
        for (const record of children(instrument, 'INRD')) add(agency, issuer, 'ISSNAME', record, instrument);
    }
  }
  if (findings.rows.seen === 0)
    throw new Refusal('no-data', 'is a Rule 17g-7 history with no rating actions in it');
  emitHistory(actions, {
    emit: (event, line) => findings.emit(event, line),
    skip: () => findings.rows.skipped++,
    warn: (message) => findings.warn(message),
  });
}
