import { SaxesParser } from 'saxes';
import { Refusal } from '../findings.ts';
import { localNameOf, type XmlHandler } from './plain-xml.ts';

/** Any XML. Entities other than XML's own are never expanded, so nothing outside the file is ever read. */
export function openFullXml(firstLine: number, handler: XmlHandler): SaxesParser {
  const parser = new SaxesParser();
  const line = () => parser.line + firstLine - 1;
  const refuse = (message: string): never => {
    throw new Refusal('malformed', message, { row: line() });
  };
  parser.on('doctype', (doctype) => {
    if (/ENTITY|SYSTEM|PUBLIC/.test(doctype))
      refuse('declares entities or an external DTD, which are not read; remove its DOCTYPE');
  });
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, '').slice(0, 200);
    const unclosed = /^unclosed tag: (.*)/.exec(cause)?.[1];
    refuse(unclosed ? `ends inside <${unclosed}>; the file is cut off` : `is not well-formed XML: ${cause}`);
  });
  parser.on('opentag', ({ name, attributes }) => handler.open(localNameOf(name), attributes, line()));
  parser.on('text', (part) => handler.text(part));
  parser.on('cdata', (part) => handler.text(part));
  parser.on('closetag', () => handler.close());
  return parser;
}

export function parseFullXml(text: string, firstLine: number, handler: XmlHandler): void {
  openFullXml(firstLine, handler).write(text).close();
}
