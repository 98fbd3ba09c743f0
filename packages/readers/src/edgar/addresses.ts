import type { IsoDate } from '@notchwatch/events';

export const SEC_URL = 'https://www.sec.gov';

export const paddedCik = (cik: string | number): string => String(cik).padStart(10, '0');

/** Where EDGAR keeps each thing. The SEC serves lists of filings from a second host; any other base serves everything. */
export function edgarAddresses(base: string = SEC_URL) {
  const lists = `${base === SEC_URL ? 'https://data.sec.gov' : base}/submissions`;
  const folderOf = (cik: string) => `${base}/Archives/edgar/data/${Number(cik)}`;
  return {
    base,
    fundTickers: `${base}/files/company_tickers_mf.json`,
    filings: (cik: string) => `${lists}/CIK${paddedCik(cik)}.json`,
    olderFilings: (page: string) => `${lists}/${page}`,
    dailyIndex: (day: IsoDate) =>
      `${base}/Archives/edgar/daily-index/${day.slice(0, 4)}/QTR${Math.ceil(Number(day.slice(5, 7)) / 3)}/form.${day.replaceAll('-', '')}.idx`,
    submission: (cik: string, accession: string) => `${folderOf(cik)}/${accession}.txt`,
    filingPage: (cik: string, accession: string) =>
      `${folderOf(cik)}/${accession.replaceAll('-', '')}/${accession}-index.htm`,
    filerPage: (cik: string, form: string) =>
      `${base}/cgi-bin/browse-edgar?action=getcompany&CIK=${paddedCik(cik)}&type=${form}`,
  };
}
