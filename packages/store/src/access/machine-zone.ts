import { isTimeZone, offsetIn } from '@notchwatch/events';

let known: { readonly TZ?: string; readonly zone: string } | undefined;

function findZone(): string {
  const now = new Date();
  const minutesAhead = -now.getTimezoneOffset();
  // A POSIX value such as JST-9 has no name. The sign in the Etc zones' names is the reverse of the usual one.
  const fixed = `Etc/GMT${minutesAhead > 0 ? '-' : '+'}${Math.abs(minutesAhead) / 60}`;
  const named: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const fits = (zone = '') => isTimeZone(zone) && offsetIn(zone, now.getTime()) === minutesAhead * 60_000;
  return [named, fixed].find(fits) ?? 'UTC';
}

/** This process's own zone (`TZ`). It stands in until the book has one, and where there is no book. */
export function machineTimeZone(): string {
  const { TZ } = process.env;
  if (!known || known.TZ !== TZ) known = { TZ, zone: findZone() };
  return known.zone;
}
