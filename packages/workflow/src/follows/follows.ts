import { addDays, addMonths, type IsoDate } from '@notchwatch/events';
import { findMethodology } from '@notchwatch/methodologies';
import { SEC_URL } from '@notchwatch/readers';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import type { z } from 'zod';
import { audited, type Context } from '../context.ts';
import {
  followSchema,
  namedBy,
  type EdgarSettingsJson,
  type FollowJson,
  type followRequest,
} from './schemas.ts';

/** The ingestion service's way to EDGAR, as others see it. A failure to reach EDGAR is thrown as `source-unavailable`. */
export interface Edgar {
  /** The address that this process is set to use, if any. */
  readonly url?: string;
  /** The CIK of each series that the SEC lists. */
  registrants(): Promise<ReadonlyMap<string, string>>;
  /** A filer's name, and the forms that can be followed among its filings since a day. Undefined for an unknown CIK. */
  filer(cik: string, since: IsoDate): Promise<{ name?: string; forms: string[] } | undefined>;
}

export interface FollowingContext extends Context {
  readonly edgar: Edgar;
}

const DEFAULT_MONTHS = 12;

type Request = z.infer<typeof followRequest>;

export async function showEdgarSettings({ database, edgar }: FollowingContext): Promise<EdgarSettingsJson> {
  const access = await store.loadEdgarAccess(database);
  return { contact: access?.contact ?? null, url: edgar.url ?? access?.url ?? SEC_URL };
}

const statusOf = ({ untried, error }: store.FollowRow): FollowJson['status'] =>
  untried ? 'loading' : error ? 'failing' : 'current';

export async function listFollows(
  { database }: Context,
  { offset = 0, limit = Infinity }: store.Paging = {},
): Promise<store.Page<FollowJson>> {
  const rows = await store.findFollows(database);
  const page = rows.slice(offset, offset + limit);
  return {
    items: page.map((row) => followSchema.parse({ ...row, status: statusOf(row) })),
    total: rows.length,
  };
}

/** The address is kept too, so that a process with no setting never takes a mirror's filers to the SEC. */
async function keepAccess(context: FollowingContext, actor: string, given?: string): Promise<void> {
  const before = await store.loadEdgarAccess(context.database);
  const [contact, { url }] = [given ?? before?.contact, await showEdgarSettings(context)];
  if (!contact)
    throw new CodedError(
      'invalid-request',
      'contact: is missing. The SEC requires your organisation and a mail address with each request.',
    );
  if (contact === before?.contact && url === before.url) return;
  await audited(context, actor, async (sql, audit) => {
    await store.saveEdgarAccess(sql, { contact, url, indexedThrough: addDays(todayOn(context.clock), -1) });
    audit('edgar.configured', { contact, url, summary: `Requests to ${url} name ${contact}.` });
  });
}

function checkOptions({ ids, methodology, subject }: Request, known: readonly store.FollowRow[]): void {
  if (methodology && !findMethodology(methodology))
    throw new CodedError('value-refused', `There is no methodology ${methodology}.`);
  if (subject && ids.length > 1)
    throw new CodedError('invalid-request', 'subject: names one deal, so give it with one CIK');
  for (const { id } of ids.map(namedBy)) {
    const before = known.find((follow) => follow.id === id);
    if (before && methodology && methodology !== before.methodology)
      throw new CodedError(
        'wrong-state',
        `${id} is already followed. To change a subject's methodology, register it with the new one.`,
      );
    if (before && subject && subject !== before.dealId)
      throw new CodedError('wrong-state', `${id} is already followed. Merge its subject into ${subject}.`);
  }
}

/** Asks EDGAR about each new id, so that a mistyped one is refused at once. */
async function identify(
  { edgar, clock }: FollowingContext,
  { ids, months, methodology, subject }: Request,
  known: readonly store.FollowRow[],
): Promise<store.NewFollow[]> {
  const since = addMonths(todayOn(clock), -(months ?? DEFAULT_MONTHS));
  const filers = new Map<string, Awaited<ReturnType<Edgar['filer']>>>();
  const follows = new Map<string, store.NewFollow>();
  let registrants: ReadonlyMap<string, string> | undefined;
  for (const { id, cik: given, seriesId = null } of ids.map(namedBy)) {
    const before = known.find((one) => one.id === id && one.cik === (given ?? one.cik));
    if (before) {
      follows.set(id, months ? { ...before, since } : before);
      continue;
    }
    const cik = given ?? (registrants ??= await edgar.registrants()).get(id);
    if (!cik)
      throw new CodedError(
        'not-found',
        `EDGAR's list of funds with tickers has no series ${id}. If the id is right, give its registrant too, as CIK:${id}.`,
      );
    if (!filers.has(cik)) filers.set(cik, await edgar.filer(cik, since));
    const { name = null, forms } = found(filers.get(cik), `filer with the CIK ${cik} on EDGAR`);
    if (forms.length === 0)
      throw new CodedError(
        'value-refused',
        `${name ?? cik} has filed no N-MFP, N-PORT, N-CR or ABS-EE since ${since}.`,
      );
    if (subject && !forms.some((form) => form.startsWith('ABS-EE')))
      throw new CodedError('value-refused', `${name ?? cik} files no ABS-EE. A fund goes by its series id.`);
    const options = { methodology: methodology ?? null, dealId: subject ?? null };
    follows.set(id, { id, cik, seriesId, filer: name, since, ...options });
  }
  return [...follows.values()];
}

/** Follows all of the ids, or none. The filings are fetched afterwards, by whichever process runs ingestion. */
export async function follow(context: FollowingContext, actor: string, request: Request) {
  const known = await store.findFollows(context.database);
  checkOptions(request, known);
  await keepAccess(context, actor, request.contact);
  const follows = await identify(context, request, known);
  await audited(context, actor, async (sql, audit) => {
    for (const one of follows) {
      const { id, cik, filer, since } = one;
      await store.saveFollow(sql, one, actor, context.clock());
      if (known.some((before) => before.id === id && before.cik === cik && before.since <= since)) continue;
      audit('follow.started', { id, cik, filer, since, summary: `Follows ${id} on EDGAR from ${since}.` });
    }
  });
  const items = (await listFollows(context)).items.filter(({ id }) => follows.some((one) => one.id === id));
  return { items, total: items.length };
}

/** What was loaded stays in the book. */
export async function unfollow(context: Context, actor: string, given: string): Promise<FollowJson> {
  const { id } = namedBy(given);
  const { items } = await listFollows(context);
  const ended = items.find((one) => one.id === id);
  if (!ended) {
    const through = items.find(({ cik, subjects }) => cik === id || subjects.some((one) => one.id === id));
    throw new CodedError(
      'not-found',
      `${id} is not followed${through ? ` by that id; ${through.id} is` : ''}.`,
    );
  }
  await audited(context, actor, async (sql, audit) => {
    await store.deleteFollow(sql, id);
    audit('follow.ended', { id, cik: ended.cik, summary: `No longer follows ${id} on EDGAR.` });
  });
  await store.checkSources(context.database, context.clock(), todayOn(context.clock));
  return ended;
}
