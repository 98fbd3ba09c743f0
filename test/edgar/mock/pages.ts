import type { IsoDate } from '@notchwatch/events';
import { ALDER, BIRCHGATE, FILERS, isWeekend, type Draft } from './market.ts';

// EDGAR's files, laid out as the SEC lays them out.

export interface Filing extends Draft {
  readonly accession: string;
  /** Left out of its filer's list, so that only the daily index has it. */
  readonly unlisted?: boolean;
}

/** The SEC's pages hold a thousand. These are small, so that a year needs several. */
const PAGE = 10;

const compact = (date: IsoDate) => date.replaceAll('-', '');
const padded = (cik: string) => cik.padStart(10, '0');

function fullSubmission({ accession, form, filedOn, ciks, seriesId, documents }: Filing): string {
  const header = [
    `<SEC-DOCUMENT>${accession}.txt : ${compact(filedOn)}`,
    `<SEC-HEADER>${accession}.hdr.sgml : ${compact(filedOn)}`,
    `ACCESSION NUMBER:\t\t${accession}`,
    `CONFORMED SUBMISSION TYPE:\t${form}`,
    `FILED AS OF DATE:\t\t${compact(filedOn)}`,
    ...ciks.map(
      (cik) =>
        `\nFILER:\n\n\tCOMPANY DATA:\n\t\tCOMPANY CONFORMED NAME:\t\t\t${FILERS[cik]}\n\t\tCENTRAL INDEX KEY:\t\t\t${padded(cik)}`,
    ),
    ...(seriesId ? [`<SERIES>\n<OWNER-CIK>${padded(ciks[0] ?? '')}\n<SERIES-ID>${seriesId}\n</SERIES>`] : []),
    '</SEC-HEADER>',
  ];
  const bodies = documents.map(([type, text], at) => {
    const body = text.startsWith('<?xml') ? `<XML>\n${text}\n</XML>` : text;
    return `<DOCUMENT>\n<TYPE>${type}\n<SEQUENCE>${at + 1}\n<TEXT>\n${body}\n</TEXT>\n</DOCUMENT>`;
  });
  return [...header, ...bodies, '</SEC-DOCUMENT>\n'].join('\n');
}

const columns = (filings: readonly Filing[]) => ({
  accessionNumber: filings.map(({ accession }) => accession),
  filingDate: filings.map(({ filedOn }) => filedOn),
  form: filings.map(({ form }) => form),
});

function filingsPage(all: readonly Filing[], cik: string, page: number): string | undefined {
  const own = all.filter(({ ciks, unlisted }) => ciks.includes(cik) && !unlisted).toReversed();
  const pages = Array.from({ length: Math.ceil(own.length / PAGE) }, (_, at) =>
    own.slice(at * PAGE, (at + 1) * PAGE),
  );
  const asked = pages[page];
  if (!asked) return undefined;
  const files = pages.slice(1).map((older, at) => ({
    name: `CIK${padded(cik)}-submissions-${String(at + 1).padStart(3, '0')}.json`,
    filingCount: older.length,
    filingFrom: older.at(-1)?.filedOn,
    filingTo: older[0]?.filedOn,
  }));
  const recent = columns(asked);
  return JSON.stringify(page > 0 ? recent : { cik, name: FILERS[cik], filings: { recent, files } });
}

function dailyIndex(all: readonly Filing[], day: IsoDate): string {
  const rows = all
    .filter(({ filedOn }) => filedOn === day)
    .flatMap(({ form, ciks, accession }) =>
      ciks.map(
        (cik) =>
          `${form.padEnd(12)}${FILERS[cik]?.padEnd(62)}${cik.padEnd(12)}${compact(day).padEnd(12)}edgar/data/${cik}/${accession}.txt`,
      ),
    );
  const heading = `${'Form Type'.padEnd(12)}${'Company Name'.padEnd(62)}CIK\n      Date Filed  File Name`;
  return `Description:           Daily Index by Form Type\n \n${heading}\n${'-'.repeat(141)}\n${rows.sort().join('\n')}\n`;
}

const TICKERS = JSON.stringify({
  fields: ['cik', 'seriesId', 'classId', 'symbol'],
  data: [ALDER, BIRCHGATE].map(({ cik, seriesId }, at) => [
    Number(cik),
    seriesId,
    `C00090000${at}`,
    `ZZ${at}XX`,
  ]),
});

/** The file at a path, given what has been filed, oldest first. */
export function fileAt(path: string, filed: readonly Filing[], today: IsoDate): string | undefined {
  if (path === '/files/company_tickers_mf.json') return TICKERS;
  const [, filer, page = '0'] =
    /^\/submissions\/CIK(\d{10})(?:-submissions-(\d{3}))?\.json$/.exec(path) ?? [];
  if (filer) return filingsPage(filed, String(Number(filer)), Number(page));

  const index = /^\/Archives\/edgar\/daily-index\/(\d{4})\/QTR(\d)\/form\.\1(\d\d)(\d\d)\.idx$/.exec(path);
  if (index) {
    const [, year, quarter, month, date] = index;
    const day = `${year}-${month}-${date}`;
    const isOpen = !isWeekend(day) && !['01-01', '07-04', '12-25'].includes(day.slice(5));
    const isThere = isOpen && day < today && Math.ceil(Number(month) / 3) === Number(quarter);
    return isThere ? dailyIndex(filed, day) : undefined;
  }
  const [, cik = '', accession] =
    /^\/Archives\/edgar\/data\/(\d+)\/(?:\d{18}\/)?([\d-]{20})(?:\.txt|-index\.htm)$/.exec(path) ?? [];
  const filing = filed.find((one) => one.accession === accession && one.ciks.includes(cik));
  return filing && fullSubmission(filing);
}
