import { addDays, type IsoDate } from '@notchwatch/events';
import { parseFilings, parseFundTickers, parseOlderFilings, type ListedFiling } from '@notchwatch/readers';
import type { Config, Runtime } from '@notchwatch/runtime';
import { loadEdgarAccess, type NewFiling, type Sql } from '@notchwatch/store';
import type { Edgar } from '@notchwatch/workflow';
import { edgarClient, present, type EdgarClient } from './client.ts';

const FOLLOWED_FORMS = /^(N-MFP[1-9]|NPORT-P|N-CR|ABS-EE)(\/A)?$/;
/** A page of older filings can run a little past the last date that is given for it. */
const PAGE_MARGIN_DAYS = 7;

/** Those of the forms that are followed, each with the address of its page. */
export const followedAmong = ({ addresses }: EdgarClient, filings: readonly ListedFiling[]): NewFiling[] =>
  filings
    .filter(({ form }) => FOLLOWED_FORMS.test(form))
    .map((filing) => ({ ...filing, url: addresses.filingPage(filing.cik, filing.accession) }));

/** A filer's filings, back at least to a day. Undefined if EDGAR does not know the CIK. */
export async function filingsOf(client: EdgarClient, cik: string, from: IsoDate) {
  const filer = await client.list(client.addresses.filings(cik), (text) => parseFilings(cik, text));
  if (!filer) return undefined;
  const pages = [filer.filings];
  for (const { name, filingTo } of filer.olderPages) {
    if (filingTo && addDays(filingTo, PAGE_MARGIN_DAYS) < from) continue;
    const url = client.addresses.olderFilings(name);
    pages.push(present(await client.list(url, (text) => parseOlderFilings(cik, text)), url));
  }
  return { name: filer.name, filings: followedAmong(client, pages.flat()) };
}

type Route = Pick<Config, 'edgarUrl' | 'proxies'>;

/** Undefined until someone has given a contact, so that nothing can be fetched before then. */
export async function clientFor(sql: Sql, { edgarUrl, proxies }: Route, stopped?: AbortSignal) {
  const access = await loadEdgarAccess(sql);
  return (
    access && edgarClient(sql, { contact: access.contact, url: edgarUrl ?? access.url, proxies }, stopped)
  );
}

export function openEdgar({ database }: Pick<Runtime, 'database'>, config: Route): Edgar {
  async function open(): Promise<EdgarClient> {
    const client = await clientFor(database, config);
    if (!client) throw new Error('No contact has been given for EDGAR.');
    return client;
  }
  return {
    url: config.edgarUrl,
    async registrants() {
      const client = await open();
      const url = client.addresses.fundTickers;
      return present(await client.list(url, parseFundTickers), url);
    },
    async filer(cik, since) {
      const filer = await filingsOf(await open(), cik, since);
      const recent = filer?.filings.filter(({ filedOn }) => filedOn >= since) ?? [];
      return filer && { name: filer.name, forms: [...new Set(recent.map(({ form }) => form))] };
    },
  };
}
