import { statSync } from 'node:fs';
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

/** Midwinter and midsummer, whichever the hemisphere. */
const seasons = (): number[] => [0, 6].map((month) => Date.UTC(new Date().getUTCFullYear(), month, 15));
const ownOffset = (instant: number): number => -new Date(instant).getTimezoneOffset() * 60_000;

/** Whether this process's clocks show what the zone's do, all year. */
export function isMachineIn(zone: string): boolean {
  try {
    return seasons().every((instant) => offsetIn(zone, instant) === ownOffset(instant));
  } catch {
    return false;
  }
}

/** A name, the hours behind UTC, and perhaps summer time's name and rule: JST-9, or CET-1CEST,M3.5.0,M10.5.0/3. */
const POSIX_ZONE = /^(?:[a-z]{3,}|<[\w+-]+>)([+-]?)(\d\d?)(?::(\d\d))?(?::\d\d)?([a-z<].*)?$/i;

/** What is wrong with `TZ`, of which Node says nothing. One that is not `mistyped` is valid, but Node does not follow it. */
export function faultInTz(): { readonly mistyped: boolean; readonly message: string } | undefined {
  const { TZ = '' } = process.env;
  const name = TZ.replace(/^:?(posix\/|right\/)?/, '');
  if (!name || isMachineIn(name)) return undefined;
  // The machine's own zone, which is UTC where that file is missing.
  if (name === '/etc/localtime') return undefined;
  if (name.startsWith('/') && statSync(name, { throwIfNoEntry: false })?.isFile()) return undefined;
  const [posix, sign, hours, minutes = 0, summer] = POSIX_ZONE.exec(name) ?? [];
  if (!posix) return { mistyped: true, message: `TZ: "${TZ}" is not a time zone.` };
  const ahead = (sign === '-' ? 60_000 : -60_000) * (Number(hours) * 60 + Number(minutes));
  const offsets = seasons().map((instant) => offsetIn(machineTimeZone(), instant));
  if (Math.min(...offsets) === ahead && new Set(offsets).size === (summer ? 2 : 1)) return undefined;
  return { mistyped: false, message: `TZ: Node cannot follow "${TZ}", and goes by ${machineTimeZone()}.` };
}

export const TZ_REMEDY = 'Set TZ to an IANA name, such as Asia/Tokyo or UTC.';
