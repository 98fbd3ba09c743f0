import type { IsoDate } from '@notchwatch/events';
import { SaxesParser } from 'saxes';
import { figure, quote, Refusal, type Findings } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import { parseDate } from '../table/dates.ts';
import { isEmpty } from '../table/sheet.ts';
import { lineAt } from '../text/decode.ts';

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

/** Entities other than XML's own five are never expanded, so nothing outside the file is ever read. */
export function parseXml(source: string, records?: Records): XmlElement {
  const text = source.trimStart();
  const linesAbove = lineAt(source, source.length - text.length) - 1;
  const parser = new SaxesParser();
  const top: XmlElement = { name: '', line: 0, attributes: {}, text: '', children: undefined };
  const open: XmlElement[] = [];
  let current = top;
  let [held, heldBeforeRecord] = [0, 0];
  const refuse = (message: string): never => {
    throw new Refusal(message, { row: parser.line + linesAbove, column: current.name || undefined });
  };

  parser.on(
    'doctype',
    (doctype) =>
      /ENTITY|SYSTEM|PUBLIC/.test(doctype) &&
      refuse('declares entities or an external DTD, which are not read; remove its DOCTYPE'),
  );
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, '');
    refuse(
      cause.startsWith('unclosed tag')
        ? `ends inside <${current.name}>; the file is cut off`
        : `is not well-formed XML: ${cause.slice(0, 200)}`,
    );
  });
  parser.on('opentag', (tag) => {
    const name = tag.name.includes(':') ? tag.name.slice(tag.name.indexOf(':') + 1) : tag.name;
    if (name === records?.name) heldBeforeRecord = held;
    if (open.push(current) > LIMITS.nesting) refuse(`is nested more than ${LIMITS.nesting} deep, the limit`);
    if (++held > LIMITS.elements) refuse(`has more than ${figure(LIMITS.elements)} elements, the limit`);
    current = {
      name,
      line: parser.line + linesAbove,
      attributes: tag.attributes,
      text: '',
      children: undefined,
    };
  });
  const addText = (part: string) => {
    if (!current.children) current.text += part;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => {
    const element = current;
    current = open.pop() ?? top;
    if (element.name === records?.name) {
      current.children ??= [];
      held = heldBeforeRecord;
      records.take(element);
    } else if (current.children) current.children.push(element);
    else current.children = [element];
  });
  parser.write(text).close();
  return top.children?.[0] ?? top;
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
