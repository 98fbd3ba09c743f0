import Papa from 'papaparse';

/** The rows of a CSV file, by its headings. */
export const recordsIn = (text: string) =>
  Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data;
