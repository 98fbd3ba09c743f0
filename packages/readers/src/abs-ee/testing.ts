// Invented asset data, for tests and benchmarks.

export type Asset = Readonly<Record<string, string | number | undefined>>;

/** A current loan of 10,000 that pays its instalment of 200 and 50 of interest in November 2026. */
export const asset = (assetNumber: string, changes: Asset = {}): Asset => ({
  assetNumber,
  reportingPeriodBeginningDate: '11-01-2026',
  reportingPeriodEndingDate: '11-30-2026',
  originatorName: 'Kaede Motor Credit',
  loanMaturityDate: '11/2030',
  obligorGeographicLocation: 'OH',
  assetAddedIndicator: 'false',
  remainingTermToMaturityNumber: 48,
  reportingPeriodBeginningLoanBalanceAmount: 10_000,
  scheduledPrincipalAmount: 200,
  otherPrincipalAdjustmentAmount: undefined,
  reportingPeriodActualEndBalanceAmount: 9800,
  actualInterestCollectedAmount: 50,
  actualPrincipalCollectedAmount: 200,
  zeroBalanceEffectiveDate: undefined,
  zeroBalanceCode: undefined,
  currentDelinquencyStatus: 0,
  chargedoffPrincipalAmount: undefined,
  recoveredAmount: undefined,
  repossessedProceedsAmount: undefined,
  ...changes,
});

export const EXHIBIT_START =
  '<?xml version="1.0" encoding="UTF-8"?>\n<assetData xmlns="http://www.sec.gov/edgar/document/absee/autoloan/assetdata">\n';
export const EXHIBIT_END = '</assetData>\n';

export const assetXml = (items: Asset): string =>
  `  <assets>\n${Object.entries(items)
    .map(([name, value]) => (value === undefined ? '' : `    <${name}>${value}</${name}>\n`))
    .join('')}  </assets>\n`;

export const exhibit = (assets: readonly Asset[]): string =>
  EXHIBIT_START + assets.map(assetXml).join('') + EXHIBIT_END;

export const assetTable = (assets: readonly Asset[], separator = ','): string =>
  [Object.keys(assets[0] ?? {}), ...assets.map((items) => Object.values(items))]
    .map((cells) => `${cells.join(separator)}\n`)
    .join('');
