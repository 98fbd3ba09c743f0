import type { DomainEvent, Problem, ProblemCode } from '@notchwatch/events';
import { LIMITS } from './limits.ts';
import type { Annex, Check, FilingFacts, Reading } from './reading.ts';
import { validateEvent } from './validate.ts';

export type Place = Pick<Problem, 'row' | 'column'>;

/** A place, with a code where the usual one does not fit: `bad-value` for an error, `doubtful` for a warning. */
type Detail = Place & Pick<Problem, 'code'>;

/** Thrown where reading cannot go on. It becomes the file's error. */
export class Refusal extends Error {
  readonly code: ProblemCode;
  readonly place: Place;

  constructor(code: ProblemCode, message: string, place: Place = {}) {
    super(message);
    this.code = code;
    this.place = place;
  }
}

/** A user's value, short enough for a message and with its control characters escaped. */
export function quote(value: string | number): string {
  const text = String(value);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60).replace(/[\ud800-\udbff]$/, '')}…` : text);
}

/** "a, b, c and 4 more". */
export function listSome(items: readonly (string | number)[], most = 10): string {
  const rest = items.length - most;
  return items.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export const figure = (value: number): string => value.toLocaleString('en-US', { maximumFractionDigits: 2 });

/** Collects what a reader finds in one file, and makes the `Reading` of it. */
export class Findings {
  readonly file: string;
  format = 'unknown';
  filing?: FilingFacts;
  /** Whether the good events stand when other rows are bad. */
  keepsGoodRows = false;
  readonly layout: Record<string, string> = {};
  /** Every row that is not blank, and those of them that were left out on purpose. */
  readonly rows = { seen: 0, skipped: 0 };
  readonly annexes: Annex[] = [];
  readonly #events: DomainEvent[] = [];
  readonly #eventRows: (number | undefined)[] = [];
  readonly #problems: Problem[] = [];
  readonly #counts = { error: 0, warning: 0 };
  readonly #badRows = new Set<number | string>();
  readonly #checks: Check[] = [];

  constructor(file: string) {
    this.file = file;
  }

  get hasErrors(): boolean {
    return this.#counts.error > 0;
  }

  /** `item` tells bad rows apart where they have no line of their own. */
  error(message: string, detail: Detail = {}, item: number | string | undefined = detail.row): void {
    if (item !== undefined) this.#badRows.add(item);
    this.#note('error', message, { code: 'bad-value', ...detail });
  }

  warn(message: string, detail: Detail = {}): void {
    this.#note('warning', message, { code: 'doubtful', ...detail });
  }

  record(check: Check): void {
    this.#checks.push(check);
  }

  /** Records a figure of ours beside the file's own. Returns the warning given if they disagree. */
  check(label: string, stated: number, computed: number, tolerance: number): string | undefined {
    const agrees = Math.abs(stated - computed) <= tolerance;
    this.record({ label, stated, computed, agrees });
    if (agrees) return undefined;
    const message = `${label}: the file states ${figure(stated)}, but its rows give ${figure(computed)}`;
    this.warn(message, { code: 'totals-differ' });
    return message;
  }

  /** Validates an event and keeps it. `locate` turns the path of a fault into its place in the file. */
  emit(candidate: unknown, row?: number, locate?: (path: string) => Place): void {
    const parsed = validateEvent(candidate);
    if ('event' in parsed) {
      this.#events.push(parsed.event);
      this.#eventRows.push(row);
      return;
    }
    // A field's later faults only follow from its first.
    parsed.problems.forEach(({ message, column }, index) => {
      if (index === 0 || column !== parsed.problems[index - 1]?.column)
        this.error(message, { row, column, ...locate?.(column ?? '') });
    });
  }

  /** An error that takes the whole file with it. */
  refuse({ code, message, place }: Refusal): Reading {
    this.keepsGoodRows = false;
    this.error(message, { code, ...place });
    return this.toReading();
  }

  toReading(): Reading {
    const refused = this.hasErrors && (!this.keepsGoodRows || this.#events.length === 0);
    const { seen, skipped } = this.rows;
    const bad = refused ? seen - skipped : Math.min(this.#badRows.size, seen - skipped);
    const unlisted = (['error', 'warning'] as const)
      .filter((severity) => this.#counts[severity] > LIMITS.problems)
      .map((severity) => {
        const message = `${this.#counts[severity] - LIMITS.problems} more ${severity}s are not listed`;
        return { severity, code: 'more-problems' as const, message, file: this.file };
      });
    return {
      file: this.file,
      format: this.format,
      events: refused ? [] : this.#events,
      eventRows: refused ? [] : this.#eventRows,
      annexes: refused ? [] : this.annexes,
      problems: [...this.#problems.toSorted((a, b) => (a.row ?? 0) - (b.row ?? 0)), ...unlisted],
      rows: { read: seen - skipped - bad, skipped, refused: bad },
      filing: this.filing,
      layout: this.layout,
      checks: this.#checks,
    };
  }

  #note(severity: Problem['severity'], message: string, detail: Detail): void {
    if (++this.#counts[severity] <= LIMITS.problems)
      this.#problems.push({ severity, message, file: this.file, ...detail });
  }
}

/** Runs a reader, and turns a refusal into the file's error. A reader of a container returns its parts' readings. */
export async function readWith(
  findings: Findings,
  read: () => Promise<Reading[] | void> | void,
): Promise<Reading[]> {
  try {
    return (await read()) ?? [findings.toReading()];
  } catch (error) {
    if (error instanceof Refusal) return [findings.refuse(error)];
    throw error;
  }
}
