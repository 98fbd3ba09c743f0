import { MAX_HOLDINGS, type IsoDate } from '@notchwatch/events';
import { figure, quote, Refusal, type Findings } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import { parseDate } from '../table/dates.ts';
import { isEmpty } from '../table/sheet.ts';
import { lineAt } from '../text/decode.ts';
import { scanPlainXml, type XmlHandler } from './plain-xml.ts';

/** An element, named without its namespace prefix. */
export interface XmlElement {
  readonly name: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string>>;
  text: string;
  children: XmlElement[] | undefined;
}

/** Takes each finished element of one name out of the tree, so that a long list is never held whole. */
export interface Records {
  readonly name: string;
  take(element: XmlElement): void;
}

export class TreeBuilder implements XmlHandler {
  /** How many records have been met. */
  taken = 0;
  readonly #top: XmlElement = { name: '', line: 0, attributes: {}, text: '', children: undefined };
  readonly #open: XmlElement[] = [];
  readonly #records: Records | undefined;
  readonly #takenBefore: number;
  #current = this.#top;
  #held = 0;
  #heldBeforeRecord = 0;

  /** The first `takenBefore` records were handed over in an earlier pass. */
  constructor(records?: Records, takenBefore = 0) {
    this.#records = records;
    this.#takenBefore = takenBefore;
  }

  get root(): XmlElement {
    return this.#top.children?.[0] ?? this.#top;
  }

  open(name: string, attributes: XmlElement['attributes'], line: number): void {
    if (name === this.#records?.name) this.#heldBeforeRecord = this.#held;
    if (this.#open.push(this.#current) > LIMITS.nesting)
      throw new Refusal('over-limit', `is nested more than ${LIMITS.nesting} deep, the limit`, { row: line });
    if (++this.#held > LIMITS.elements)
      throw new Refusal('over-limit', `has more than ${figure(LIMITS.elements)} elements, the limit`, {
        row: line,
      });
    this.#current.text = '';
    this.#current = { name, line, attributes, text: '', children: undefined };
  }

  text(part: string): void {
    if (!this.#current.children) this.#current.text += part;
  }

  close(): void {
    const element = this.#current;
    const parent = (this.#current = this.#open.pop() ?? this.#top);
    parent.children ??= [];
    if (element.name !== this.#records?.name) return void parent.children.push(element);
    this.#held = this.#heldBeforeRecord;
    if (++this.taken > MAX_HOLDINGS)
      throw new Refusal('over-limit', `has more than ${figure(MAX_HOLDINGS)} holdings, the limit`, {
        row: element.line,
      });
    if (this.taken > this.#takenBefore) this.#records.take(element);
  }
}

export async function parseXml(source: string, records?: Records): Promise<XmlElement> {
  const text = source.trimStart();
  const firstLine = lineAt(source, source.length - text.length);
  const quick = new TreeBuilder(records);
  if (scanPlainXml(text, firstLine, quick)) return quick.root;
  const { parseFullXml } = await import('./full-xml.ts');
  const full = new TreeBuilder(records, quick.taken);
  parseFullXml(text, firstLine, full);
  return full.root;
}

type Maybe = XmlElement | undefined;

export function child(parent: Maybe, name: string): Maybe {
  if (parent?.children) for (const element of parent.children) if (element.name === name) return element;
  return undefined;
}

export const children = (parent: Maybe, name: string): XmlElement[] =>
  parent?.children?.filter((element) => element.name === name) ?? [];

/** A child's text; none if it is absent, empty or "N/A". */
export function textIn(parent: Maybe, name: string): string | undefined {
  const text = child(parent, name)?.text.trim();
  return text === undefined || isEmpty(text) ? undefined : text;
}

export const flagIn = (parent: Maybe, name: string): boolean => /^(y|true)/i.test(textIn(parent, name) ?? '');

const XML_DECIMAL = /^[-+]?(\d{1,30}(\.\d*)?|\.\d+)(e[-+]?\d\d?)?$/i;

/** Reads typed values, and reports each bad one at its own line. */
export class XmlValues {
  readonly #findings: Findings;
  readonly #dates = new Map<string, IsoDate | undefined>();

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  number(parent: Maybe, name: string): number | undefined {
    const text = textIn(parent, name);
    if (text === undefined) return undefined;
    return XML_DECIMAL.test(text)
      ? Number(text) + 0
      : this.#bad(parent, name, `${quote(text)} is not a number`);
  }

  date(parent: Maybe, name: string): IsoDate | undefined {
    const text = textIn(parent, name);
    if (text === undefined) return undefined;
    // The SEC's forms put the month first where they do not use ISO dates.
    if (!this.#dates.has(text))
      this.#dates.set(
        text,
        parseDate(text.replace(/(?<=^\d{4}-\d\d-\d\d)(Z|[-+]\d\d:\d\d)$/, ''), () => 'mdy'),
      );
    return this.#dates.get(text) ?? this.#bad(parent, name, `${quote(text)} is not a date`);
  }

  /** Reports a value that must be there and is not. */
  require(parent: Maybe, name: string): void {
    if (textIn(parent, name) === undefined) this.#bad(parent, name, 'is missing');
  }

  #bad(parent: Maybe, name: string, message: string): undefined {
    this.#findings.error(message, { row: (child(parent, name) ?? parent)?.line, column: name }, parent?.line);
    return undefined;
  }
}
