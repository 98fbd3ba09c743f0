import {
  lookupKeys,
  leadsOf,
  mentionsOf,
  securityLookupKeys,
  traitsOf,
  type HoldingsReport,
  type Key,
  type Mention,
  type RecordedEvent,
} from '@notchwatch/events';

// A portfolio is scored again at each rating change, and is read again as last month's. What follows from it alone is
// kept for as long as its data is, whichever event object carries that.

/** A rescore turns between a report and the one before it. */
const RECENT_REPORTS = 3;
const recent: { report: HoldingsReport; mentions: readonly Mention[] }[] = [];

/** The parties that a portfolio names. They take as much memory as the portfolio, so only the latest few are kept. */
export function mentionsInReport(report: HoldingsReport): readonly Mention[] {
  const known = recent.find((one) => one.report === report);
  if (known) return known.mentions;
  const mentions = traitsOf('holdings.reported').mentions?.(report) ?? [];
  if (recent.push({ report, mentions }) > RECENT_REPORTS) recent.shift();
  return mentions;
}

/** `mentionsOf`, without leaving a portfolio's mentions on its event. */
export const mentionsBy = (event: RecordedEvent): readonly Mention[] =>
  event.type === 'holdings.reported' ? mentionsInReport(event.data) : mentionsOf(event);

/** Whether two mentions of one name agree in all else that identifies a party and places it. */
export const areOneParty = (a: Mention, b: Mention): boolean =>
  a.lei === b.lei &&
  a.obligorId === b.obligorId &&
  a.cik === b.cik &&
  a.parent === b.parent &&
  a.country === b.country;

const LEADS = new WeakMap<HoldingsReport, readonly Key[]>();

/** `leadsOf`, working out a party's keys once for all its securities. */
export function leadsFrom(event: RecordedEvent): readonly Key[] {
  if (event.type !== 'holdings.reported') return leadsOf(event);
  let leads = LEADS.get(event.data);
  if (!leads) {
    const keys = new Set<Key>();
    const lastNamed = new Map<string, Mention>();
    for (const mention of mentionsInReport(event.data)) {
      const last = lastNamed.get(mention.name);
      const isRepeat = last !== undefined && areOneParty(last, mention);
      if (!isRepeat) lastNamed.set(mention.name, mention);
      for (const key of isRepeat ? securityLookupKeys(mention) : lookupKeys(mention)) keys.add(key);
    }
    LEADS.set(event.data, (leads = [...keys]));
  }
  return leads;
}
