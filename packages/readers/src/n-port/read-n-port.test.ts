import { describe, expect, it } from 'vitest';
import { nPort, read, reportOf, tags } from '../testing.ts';

describe('N-PORT', () => {
  it("converts par at the filing's rate, and dates the report by its own date", async () => {
    const reading = await read(
      nPort([
        `${tags({ name: 'Harbor', units: 'PA', balance: 15000, valUSD: 99, assetCat: 'DBT' })}<currencyConditional curCd="JPY" exchangeRt="150"/>`,
      ]),
    );
    expect(reading.events).toMatchObject([
      { effectiveDate: '2026-11-30', data: { holdings: [{ parValue: 100, currency: 'JPY' }] } },
    ]);
  });

  it('doubts values that are not the stated shares of net assets', async () => {
    expect(
      reportOf(await read(nPort([tags({ name: 'Harbor', valUSD: 99, pctVal: 99 })]))).doubts,
    ).toMatchObject([{ code: 'totals-differ' }]);
  });

  const dealer = (name: string, lei = 'N/A') => `<counterpartyInfo lei="${lei}" name="${name}"/>`;
  const uncleared = (...dealers: string[]) =>
    `<notClearedCentCparty isCleared="N">${tags({ counterpartyInfos: dealers.join('') })}</notClearedCentCparty>`;
  async function repo(counterparty: string, ...categories: string[]) {
    const repurchaseCollaterals = categories
      .map((invstCat) => tags({ repurchaseCollateral: tags({ invstCat }) }))
      .join('');
    const repurchaseAgrmt = counterparty + tags({ maturityDt: '2026-12-01', repurchaseCollaterals });
    const position = tags({
      name: 'Joint Account',
      lei: 'OF-THE-ACCOUNT',
      valUSD: 99,
      assetCat: 'RA',
      repurchaseAgrmt,
    });
    return reportOf(await read(nPort([position]))).holdings[0];
  }

  it("takes a repo's counterparty for its issuer, and sorts its collateral", async () => {
    expect(
      await repo(uncleared(dealer('Quay Securities', 'OF-QUAY')), 'UST', 'AMBS', 'ADAS', 'CDS'),
    ).toMatchObject({
      instrumentType: 'repo',
      issuer: 'Quay Securities',
      lei: 'OF-QUAY',
      maturityDate: '2026-12-01',
      collateral: [{ type: 'government' }, { type: 'agency' }, { type: 'other' }],
    });
    const cleared = await repo('<clearedCentCparty isCleared="Y" centralCounterparty="Pier Clearing"/>');
    expect([cleared.issuer, cleared.lei]).toEqual(['Pier Clearing', undefined]);
  });

  it('keeps the name of a repo with several counterparties, or none named', async () => {
    for (const dealers of [[dealer('Quay Securities'), dealer('Pier Securities')], [dealer('N/A')]])
      expect(await repo(uncleared(...dealers))).toMatchObject({
        issuer: 'Joint Account',
        lei: 'OF-THE-ACCOUNT',
      });
  });
});
