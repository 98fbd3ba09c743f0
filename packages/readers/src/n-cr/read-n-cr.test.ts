import { expect, it } from 'vitest';
import { errorsOf, eventsOf, read, tags } from '../testing.ts';

const GENERAL = { reportDate: '12/03/2026', registrantCik: '0009900001', seriesId: 'S000000001' };

const nCr = (parts: Record<string, string>, general: Record<string, string> = GENERAL) =>
  tags({
    edgarSubmission: tags({
      headerData: tags({ submissionType: 'N-CR' }),
      formData: tags({ generalInfo: tags(general), ...parts }),
    }),
  });

const wrapped = (document: string, form = 'N-CR') => `<SEC-DOCUMENT>
ACCESSION NUMBER:\t0009900000-26-000007
CONFORMED SUBMISSION TYPE:\t${form}
FILED AS OF DATE:\t20261204
\t\tCENTRAL INDEX KEY:\t0009900001
<SERIES-ID>S000000001
<DOCUMENT>\n<TYPE>${form}\n<TEXT>\n${document}\n</TEXT>\n</DOCUMENT>`;

const eventIn = async (text: string) => eventsOf(await read(text), 'material-event.reported')[0];
const harbor = tags({
  issuerName: 'Harbor Bank',
  eventDate: '12/02/2026',
  percentageOfFundsTotalAssets: 0.0125,
});

// prettier-ignore
it.each([
  ['default', { eventOfInsolvency: tags({ partBSecurityInformations: tags({ partBSecurityInformation: harbor }) }) }, 'a default or insolvency of Harbor Bank (1.25% of assets, 2026-12-02)'],
  ['support', { disclosure: tags({ supportPersonName: 'Its adviser', supportAmtDescription: 2500000 }) }, 'financial support of $2,500,000 from Its adviser'],
  ['nav-deviation', { deviationAsset: tags({ exceededOnePercentDate: '12/01/2026' }) }, 'a market NAV more than 0.25% below its stable price on 2026-12-01'],
  ['liquidity', { liquidityThresholdEvent: tags({ dateOfWeeklyAssets: '12/01/2026', percentageOfWeeklyAssets: 0.21 }) }, 'liquid assets below a threshold (weekly 21% on 2026-12-01)'],
  ['other', { disclosure: tags({ supportDate: '' }), optionalDisclosure: tags({ optionalDisclosure: 'A\n note' }) }, 'a further disclosure: A note'],
])('reads the part on %s, and no part that is left blank', async (kind, parts, description) => {
  expect(await eventIn(nCr(parts))).toMatchObject({
    effectiveDate: '2026-12-03',
    data: { subjectId: 'S000000001', matters: [{ kind, description }] },
  });
});

it("links to the filing when EDGAR's header names it, and otherwise to the filer's list", async () => {
  expect((await eventIn(wrapped(`<XML>${nCr({})}</XML>`, 'N-CR/A')))?.data).toMatchObject({
    amendment: true,
    filedOn: '2026-12-04',
    url: 'https://www.sec.gov/Archives/edgar/data/9900001/000990000026000007/0009900000-26-000007-index.htm',
  });
  expect((await eventIn(nCr({})))?.data.url).toContain('CIK=0009900001&type=N-CR');
});

it.each([
  ['a web page, as the form was before it became XML', '<html>Part C</html>'],
  ['broken XML', '<XML><edgarSubmission><formData></edgarSubmission></XML>'],
  ['a report date with a mistyped year', `<XML>${nCr({}, { reportDate: '12/03/2062' })}</XML>`],
])('records the filing on its day when it holds %s', async (_, document) => {
  expect(await eventIn(wrapped(document))).toMatchObject({
    effectiveDate: '2026-12-04',
    data: { matters: [] },
  });
});

it('warns of a mistyped detail and keeps the event', async () => {
  const reading = await read(nCr({ disclosure: tags({ supportAmtDescription: 'lots' }) }));
  expect(reading.events).toMatchObject([{ data: { matters: [{ description: 'financial support' }] } }]);
  expect(reading.problems).toMatchObject([{ severity: 'warning', column: 'supportAmtDescription' }]);
});

it('says what to give when the form names no fund', async () => {
  const reading = await read(nCr({}, { reportDate: '12/03/2026' }));
  expect(errorsOf(reading)).toMatchObject([{ message: expect.stringContaining('--subject') }]);
});
