import { figure, Refusal, type Findings } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import { lineAt } from '../text/decode.ts';

export const tooDeep = (row?: number) =>
  new Refusal('over-limit', `is nested more than ${LIMITS.nesting} deep, the limit`, { row });

/** Checks the nesting before the parser meets it. Returns the line of each object that is inside no other but a list. */
function scan(text: string, firstLine: number): number[] {
  const starts: number[] = [];
  let [depth, line, values, inString] = [0, firstLine, 0, false];
  const eventDepth = /^\s*\[/.test(text) ? 1 : /^\s*\{\s*"events"/.test(text) ? 2 : 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '\n') line++;
    else if (inString) {
      if (char === '\\') at++;
      else if (char === '"') inString = false;
    } else if (char === '"') inString = true;
    else if (char === '{' || char === '[') {
      if (depth === eventDepth) starts.push(line);
      if (++depth > LIMITS.nesting) throw tooDeep(line);
      if (++values > LIMITS.elements)
        throw new Refusal('over-limit', `has more than ${figure(LIMITS.elements)} objects, the limit`);
    } else if (char === '}' || char === ']') depth--;
  }
  return starts;
}

function parse(text: string, firstLine: number): { value: unknown } | { fault: string; row: number } {
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    const end = text.trimEnd().length;
    const near = /, (?:\.\.\.)?"(.*?)"(?:\.\.\.)? is not valid JSON$/s.exec(message)?.[1];
    const at = Number(
      /position (\d+)/.exec(message)?.[1] ??
        (near ? text.indexOf(near) + Math.min(10, near.length - 1) : end),
    );
    const cause =
      at >= end
        ? 'it ends too soon, and may be cut off'
        : message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    return { fault: `is not valid JSON: ${cause}`, row: firstLine - 1 + lineAt(text, Math.min(at, end)) };
  }
}

export function listOf(value: unknown): unknown[] {
  const wrapped =
    typeof value === 'object' && value !== null && 'events' in value && !('type' in value)
      ? value.events
      : value;
  return Array.isArray(wrapped) ? wrapped : [wrapped];
}

export function emitAll(events: readonly unknown[], lines: readonly number[], findings: Findings): void {
  if ((findings.rows.seen += events.length) > LIMITS.rows)
    throw new Refusal('over-limit', `has more than ${figure(LIMITS.rows)} events, the limit`);
  events.forEach((event, index) =>
    findings.emit(event, lines.length === events.length ? lines[index] : undefined),
  );
}

export const refuseIfEmpty = (findings: Findings) => {
  if (findings.rows.seen === 0) throw new Refusal('no-data', 'holds no events');
};

/** One event, a list, `{ "events": [...] }`, or JSON Lines. */
export function readJsonEvents(text: string, findings: Findings): void {
  const isLines = /^\s*\{[^\n]*\}[ \t]*\n\s*\S/.test(text) || /^\s*\{"[^\n]*\n\{"/.test(text);
  findings.format = isLines ? 'json-lines' : 'json';
  if (isLines && lineAt(text, text.length) > LIMITS.rows)
    throw new Refusal('over-limit', `has more than ${figure(LIMITS.rows)} lines, the limit`);
  let onlyRatings = isLines;
  (isLines ? text.split('\n') : [text]).forEach((part, index) => {
    if (part.trim() === '') return;
    const lines = scan(part, index + 1);
    const parsed = parse(part, index + 1);
    onlyRatings &&= !/"type"\s*:\s*"(?!rating\.changed")[^"]*"/.test(part);
    if ('value' in parsed) return emitAll(listOf(parsed.value), lines, findings);
    findings.rows.seen++;
    findings.error(parsed.fault, { code: 'malformed', row: parsed.row });
  });
  // Lines of rating changes alone are a feed; other events may depend on each other.
  findings.keepsGoodRows = onlyRatings;
  refuseIfEmpty(findings);
}
