import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataSetOf, tablesOf, textsOf } from '../../../packages/readers/src/n-mfp-data-set/testing.ts';
import { nMfp, nMfpSecurity, tags } from '../../../packages/readers/src/testing.ts';
import { measured, megabytes } from './measure.ts';

const [FUNDS, SECURITIES, REPOS, PIECES] = [300, 150, 30, 70];
const VALUE = 7e6;

function securityOf(fund: number, place: number): string {
  const rating = tags({ nameOfNRSRO: "Moody's", rating: 'P-1' });
  const pieces = Array.from({ length: place < REPOS ? PIECES : 0 }, (_, piece) =>
    tags({
      collateralIssuers: tags({
        nameOfCollateralIssuer: `UNITED STATES TREASURY NOTE ${(piece * 37 + place * fund) % 900} OF THE SERIES ${piece}`,
        valueOfCollateralToTheNearestCent: (102_000 + ((piece * 7919 + fund * place) % 1000) / 100).toFixed(
          2,
        ),
        ctgryInvestmentsRprsntsCollateral: 'U.S. Treasuries (including strips)',
      }),
    }),
  );
  return nMfpSecurity({
    nameOfIssuer: `Bank ${(fund * 7 + place * 13) % 400}`,
    titleOfIssuer: `Paper ${fund}-${place}`,
    otherUniqueId: `P${fund}X${place}`,
    includingValueOfAnySponsorSupport: VALUE,
    weeklyLiquidAssetSecurityFlag: place < REPOS ? 'Y' : 'N',
    assigningNRSRORating: rating,
    ...(place < REPOS && {
      investmentCategory: 'U.S. Treasury Repurchase Agreement',
      repurchaseAgreement: pieces.join(''),
    }),
    ...(place % 10 === 9 && {
      guarantor: tags({
        identityOfTheGuarantor: `Bank ${place}`,
        amountProvidedByGuarantor: 1,
        guarantorRatingOrNRSRO: rating,
      }),
    }),
  });
}

const filingOf = (fund: number): string =>
  nMfp({
    general: { seriesId: `S${String(fund).padStart(9, '0')}`, nameOfSeries: `Fund ${fund}` },
    series: {
      cash: 0,
      averagePortfolioMaturity: 10,
      averageLifeMaturity: 30,
      netAssetOfSeries: SECURITIES * VALUE,
      totalValuePortfolioSecurities: SECURITIES * VALUE,
    },
    body: Array.from({ length: SECURITIES }, (_, place) => securityOf(fund, place)).join('\n'),
  });

export async function market(folder: string): Promise<void> {
  const texts = textsOf(await tablesOf(Array.from({ length: FUNDS }, (_, fund) => filingOf(fund + 1))));
  const file = join(folder, 'nmfp.zip');
  writeFileSync(file, dataSetOf(texts));
  const unpacked = (Object.values(texts).reduce((sum, { length }) => sum + length, 0) / 1e6).toFixed(0);

  const reports = measured(`check, ${FUNDS} funds (${megabytes(file)}, ${unpacked} MB unpacked)`, [
    'check',
    file,
  ]);
  assert.equal(reports.length, FUNDS);
  for (const { rows, problems } of reports) assert.deepEqual([rows.read, problems], [SECURITIES, []]);
  const assessments: { status: string }[] = measured('score', ['score', file]);
  assert.equal(assessments.filter(({ status }) => status === 'scored').length, FUNDS);
  assert.equal(
    measured('ingest', ['ingest', file, '--data-dir', join(folder, 'book')]).subjects.length,
    FUNDS,
  );
}
