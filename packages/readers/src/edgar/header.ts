import { field, type IsoDate } from '@notchwatch/events';
import { paddedCik } from './addresses.ts';

/** What EDGAR puts before the documents of a full submission. */
export interface SubmissionHeader {
  readonly accession?: string;
  readonly form?: string;
  readonly filedOn?: IsoDate;
  /** Of each filer, in ten digits. */
  readonly ciks: string[];
  readonly seriesIds: string[];
}

/** EDGAR writes 20260630. */
export const compactDate = (text = ''): IsoDate | undefined =>
  field.isoDate.safeParse(text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')).data;

export function headerOf(submission: string): SubmissionHeader {
  const end = submission.indexOf('<DOCUMENT>');
  const header = end < 0 ? submission : submission.slice(0, end);
  const all = (pattern: RegExp) => [...new Set([...header.matchAll(pattern)].map(([, value = '']) => value))];
  return {
    accession: all(/ACCESSION NUMBER:\s+(\d{10}-\d\d-\d{6})/g)[0],
    form: all(/CONFORMED SUBMISSION TYPE:\s+(\S+)/g)[0],
    filedOn: compactDate(all(/FILED AS OF DATE:\s+(\d{8})/g)[0]),
    ciks: all(/CENTRAL INDEX KEY:\s+(\d{1,10})/g).map(paddedCik),
    seriesIds: all(/<SERIES-ID>\s*(S\d{9})/g),
  };
}
