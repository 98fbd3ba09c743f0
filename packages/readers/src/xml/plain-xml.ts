/** Receives a document's elements in order. */
export interface XmlHandler {
  open(name: string, attributes: Readonly<Record<string, string>>, line: number): void;
  text(part: string): void;
  close(): void;
}

interface Tag {
  readonly name: string;
  readonly localName: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly empty: boolean;
  /** All that stands between its angle brackets. */
  readonly source: string;
  /** The tag that followed it last time. Records repeat their layout, so it is tried first. */
  next: Tag | undefined;
}

const DECLARATION =
  /^<\?xml +version=(["'])1\.0\1( +encoding=(["'])[A-Za-z][\w.-]*\3)?( +standalone=(["'])(yes|no)\5)? *\?>/;
const NAME = /^[A-Za-z_][\w.:-]*/;
const ATTRIBUTE = /[ \t\n]+([A-Za-z_][\w.:-]*)=(?:"([^"<\t\n]*)"|'([^'<\t\n]*)')/y;
// oxlint-disable-next-line no-control-regex -- XML forbids these characters
const FORBIDDEN = /[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]/;
const ENTITIES = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
]);
const [SLASH, BANG, CLOSING] = [47, 33, 62];

export const localNameOf = (name: string): string => name.slice(name.indexOf(':') + 1);

function unescaped(text: string): string | undefined {
  let plain = true;
  const result = text.replace(/&(?:(\w{2,4});)?/g, (_, name: string) => {
    plain &&= ENTITIES.has(name);
    return ENTITIES.get(name) ?? '';
  });
  return plain ? result : undefined;
}

const endsTag = (text: string, at: number, rest: string): boolean =>
  text.charCodeAt(at + rest.length) === CLOSING && text.slice(at, at + rest.length) === rest;

function tagOf(source: string): Tag | undefined {
  const name = NAME.exec(source)?.[0];
  if (!name) return undefined;
  const attributes: Record<string, string> = {};
  let end = (ATTRIBUTE.lastIndex = name.length);
  for (let match; (match = ATTRIBUTE.exec(source)); end = ATTRIBUTE.lastIndex) {
    const key = match[1] ?? '';
    const written = match[2] ?? match[3] ?? '';
    const value = written.includes('&') ? unescaped(written) : written;
    if (value === undefined || key in attributes) return undefined;
    attributes[key] = value;
  }
  const rest = source.slice(end);
  return /^[ \t\n]*\/?$/.test(rest)
    ? { name, localName: localNameOf(name), attributes, empty: rest.endsWith('/'), source, next: undefined }
    : undefined;
}

/**
 * Reads the plain XML that filings are made of, jumping from tag to tag where a full parser looks at each character.
 * Returns false at anything else, right or wrong, and the full parser then decides.
 */
export function scanPlainXml(text: string, firstLine: number, handler: XmlHandler): boolean {
  if (FORBIDDEN.test(text) || text.includes(']]>')) return false;
  const find = (char: string, from: number) => {
    const found = text.indexOf(char, from);
    return found < 0 ? text.length : found;
  };
  const tags = new Map<string, Tag>();
  const open: string[] = [];
  let at = DECLARATION.exec(text)?.[0].length ?? 0;
  let [line, newline, ampersand] = [firstLine, find('\n', 0), find('&', 0)];
  let inLeaf = false;
  let previous: Tag | undefined;

  for (;;) {
    const start = find('<', at);
    const kind = text.charCodeAt(start + 1);
    if (open.length === 0 && /[^ \t\n]/.test(text.slice(at, start))) return false;
    if (start === text.length) return previous !== undefined && open.length === 0;
    if (ampersand < at) ampersand = find('&', at);
    if (ampersand < start || (inLeaf && (kind === SLASH || kind === BANG))) {
      const part = ampersand < start ? unescaped(text.slice(at, start)) : text.slice(at, start);
      if (part === undefined) return false;
      handler.text(part);
    }

    if (kind === SLASH) {
      const name = open.pop();
      if (name === undefined) return false;
      at = start + name.length + 3;
      if (!endsTag(text, start + 2, name)) return false;
      handler.close();
      inLeaf = false;
    } else if (kind === BANG) {
      at = find('--', start + 4) + 3;
      if (!text.startsWith('<!--', start) || text.charCodeAt(at - 1) !== CLOSING) return false;
    } else {
      let tag: Tag | undefined = previous?.next;
      if (!tag || !endsTag(text, start + 1, tag.source)) {
        const source = text.slice(start + 1, find('>', start));
        tag = tags.get(source);
        if (!tag && (tag = tagOf(source)) && tags.size < 1000) tags.set(source, tag);
        if (previous) previous.next = tag;
      }
      if (!tag || (previous && open.length === 0)) return false;
      at = start + tag.source.length + 2;
      if (at > text.length) return false;
      for (; newline < at; newline = find('\n', newline + 1)) line++;
      handler.open(tag.localName, tag.attributes, line);
      previous = tag;
      inLeaf = !tag.empty;
      if (tag.empty) handler.close();
      else open.push(tag.name);
    }
  }
}
