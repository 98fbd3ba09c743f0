import { describe, expect, it } from 'vitest';
import { mappingFault } from '../index.ts';
import { errorsOf, eventsOf, read, reportOf, valuesOf } from '../testing.ts';

const GIVEN = { subject: 'F1', asOf: '2026-11-30' };
const messageOf = async (...input: Parameters<typeof read>) => errorsOf(await read(...input))[0]?.message;

describe('headings', () => {
  it('prefers the issuer to the name, and a market value in any unit to a plain value', async () => {
    const reading = await read(
      'Name,Value,ISSUER NAME,Market Value (EUR)\nHarbor 5% 2030,9,Harbor Bank,7\n',
      GIVEN,
    );
    expect(reportOf(reading)).toMatchObject({
      currency: 'EUR',
      holdings: [{ issuer: 'Harbor Bank', description: 'Harbor 5% 2030', marketValue: 7 }],
    });
  });

  it.each([
    'Market Value (Local),Market Value (Base)',
    'Market Value (Local),Market Value (USD)',
    'Market Value (%),Market Value',
  ])('takes the second of %s', async (headings) => {
    expect(valuesOf(await read(`Issuer,${headings}\nHarbor,1,2\n`, GIVEN))).toEqual([2]);
  });

  it("reads a money fund's own schedule, where an effective maturity is only a reset", async () => {
    const text =
      'Issuer,Category of Investment,Effective Maturity Date,Final Maturity Date,Value\nHarbor,U.S. Treasury Repurchase Agreement,2026-12-01,2026-12-20,1\n';
    expect(reportOf(await read(text, GIVEN)).holdings).toEqual([
      {
        issuer: 'Harbor',
        instrumentType: 'repo',
        marketValue: 1,
        resetDate: '2026-12-01',
        maturityDate: '2026-12-20',
        collateral: [{ type: 'government' }],
      },
    ]);
  });

  it('takes the agency and term of a rating from its heading', async () => {
    const reading = await read(
      "Issuer,MV,S&P (ST),Moody's Rating,Rating (Fitch/DBRS)\nHarbor,1,A-1,Aa3,AA/A\n",
      GIVEN,
    );
    expect(reportOf(reading).holdings[0]?.ratings).toEqual([
      { rating: 'AA', agency: 'fitch' },
      { rating: 'A', agency: 'dbrs' },
      { rating: 'Aa3', agency: 'moodys' },
      { rating: 'A-1', agency: 'sp', term: 'short' },
    ]);
  });

  it('names a missing column, and does not take the holdings for a rating feed', async () => {
    expect(await messageOf('fund_id,as_of,issuer,rating,worth\nF1,2026-11-30,Harbor,A,1\n')).toMatch(
      /holdings table.*market_value.*"worth".*--mapping/,
    );
  });

  it('names an ambiguous column, and lets a mapping settle it', async () => {
    const text = 'Issuer,Market Value (bid),Market Value (ask)\nHarbor,1,2\n';
    expect(await messageOf(text, GIVEN)).toMatch(/market_value is ambiguous.*\(bid\).*\(ask\).*--mapping/);
    const mappings = [{ name: 'ask', table: 'holdings', columns: { market_value: 'Market Value (ask)' } }];
    expect(valuesOf(await read(text, { ...GIVEN, mappings }))).toEqual([2]);
  });

  it('says why a mapping does not apply or cannot', async () => {
    const mapping = { name: 'sv', table: 'holdings', columns: { issuer: 'Namn', market_value: 'Värde' } };
    expect(await messageOf('Namn,Belopp\nHarbor,1\n', { mappings: [mapping] })).toContain(
      'no heading is "Värde"',
    );
    expect(mappingFault(mapping)).toBeUndefined();
    expect(mappingFault({ ...mapping, table: 'x' })).toContain('not a table');
    expect(mappingFault({ ...mapping, columns: { constructor: 'Namn' } })).toContain('not a column');
  });

  it('takes the fund and date from the title, or asks for them', async () => {
    const body = 'Name,Market Value\nHarbor,1\n';
    const reading = await read(
      `Quay Short Bond Fund\nInception Date,"Sep 25, 2013"\nHoldings as of Nov 30, 2026\n\n${body}`,
    );
    expect(reading.events).toMatchObject([
      { effectiveDate: '2026-11-30', data: { subjectId: 'Quay Short Bond Fund' } },
    ]);
    expect(await messageOf(`Portfolio holdings\nPrinted 2026-12-03\n${body}`)).toMatch(/--subject.*--as-of/);
  });
});

describe('the book', () => {
  const HEADER = 'subject_id,name,methodology,tranche,rating,last_review_date,owner\n';

  it('registers subjects, and assigns tranche ratings on the date of the last review', async () => {
    const reading = await read(
      `${HEADER}F1,Quay Prime,moodys-mmf,,Aaa-mf,2026-03-02,Funds desk\nD1,Pier 1,jcr-sf,A,AAA,2026-05-01,\nD1,,,B,A,,\n`,
    );
    expect(eventsOf(reading, 'subject.registered').map(({ data }) => data)).toEqual([
      {
        subjectId: 'F1',
        name: 'Quay Prime',
        methodology: 'moodys-mmf',
        assignedRating: 'Aaa-mf',
        lastReviewDate: '2026-03-02',
        owner: 'Funds desk',
      },
      { subjectId: 'D1', name: 'Pier 1', methodology: 'jcr-sf', lastReviewDate: '2026-05-01' },
    ]);
    expect(
      eventsOf(reading, 'rating.assigned').map(({ effectiveDate, data }) => [
        effectiveDate,
        data.trancheId,
        data.rating,
      ]),
    ).toEqual([
      ['2026-05-01', 'A', 'AAA'],
      ['2026-05-01', 'B', 'A'],
    ]);
  });

  it('refuses a subject listed twice', async () => {
    expect(await messageOf(`${HEADER}F1,,jcr-fund,,AA(fp),,\nF1,,jcr-fund,,A(fp),,\n`)).toContain(
      'listed twice',
    );
  });
});
