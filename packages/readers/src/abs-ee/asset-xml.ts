import { StringDecoder } from 'node:string_decoder';
import { figure, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import type { Fields } from '../streams/layout.ts';
import type { Text } from '../streams/text.ts';
import { isEmpty } from '../table/sheet.ts';
import { isEdgarSubmission } from '../xml/edgar-wrapper.ts';
import { openFullXml } from '../xml/full-xml.ts';
import type { XmlHandler } from '../xml/plain-xml.ts';
import { AUTO_LOANS, type Item } from './fields.ts';

const ITEMS: ReadonlySet<string> = new Set(Object.keys(AUTO_LOANS.columns));
const [IN_ROOT, IN_ASSET, IN_ITEM] = [1, 2, 3];

/** Hands over each <assets> element's items, and keeps none. */
class Assets implements XmlHandler, Fields<Item> {
  line = 0;
  /** Of elements so far. */
  count = 0;
  depth = 0;
  readonly #take: (fields: Fields<Item>) => void;
  readonly #items = new Map<string, string>();
  #item: string | undefined;
  #text = '';

  constructor(take: (fields: Fields<Item>) => void) {
    this.#take = take;
  }

  get(item: Item): string | undefined {
    return this.#items.get(item);
  }

  open(name: string, _: unknown, line: number): void {
    this.count++;
    if (++this.depth > IN_ITEM || (this.depth === IN_ASSET && name !== 'assets'))
      throw new Refusal('malformed', `has an element <${name.slice(0, 60)}> where EX-102 has none`, {
        row: line,
      });
    if (this.depth === IN_ASSET) this.line = line;
    this.#item = this.depth === IN_ITEM && ITEMS.has(name) ? name : undefined;
    this.#text = '';
  }

  text(part: string): void {
    if (this.#item) this.#text += part;
  }

  close(): void {
    const text = this.#text.trim();
    if (this.#item && !isEmpty(text)) {
      // Only zeroBalanceCode may be repeated. Any other item then fails to be a number or a date.
      const before = this.#items.get(this.#item);
      this.#items.set(this.#item, before ? `${before}; ${text}` : text);
    }
    this.#item = undefined;
    if (--this.depth !== IN_ROOT) return;
    this.#take(this);
    this.#items.clear();
  }
}

/** Streams an EX-102 exhibit, alone or as the first XML in EDGAR's full-submission text. */
export async function eachAsset({ head, stream }: Text, take: (fields: Fields<Item>) => void): Promise<void> {
  const isWrapped = isEdgarSubmission(head.trimStart());
  let toSkip = head.indexOf('<', isWrapped ? head.indexOf('<XML>') + 1 : 0);
  const assets = new Assets(take);
  const parser = openFullXml(head.slice(0, toSkip).split('\n').length, assets);
  const decoder = new StringDecoder('utf8');
  let [held, sinceTag] = ['', 0];
  for await (const chunk of stream()) {
    let text = held + decoder.write(chunk);
    [text, toSkip] = [text.slice(toSkip), Math.max(toSkip - text.length, 0)];
    const end = isWrapped ? text.indexOf('</XML>') : -1;
    // The wrapper's closing tag may lie across two chunks.
    held = isWrapped && end < 0 ? text.slice(-'</XML'.length) : '';
    const before = assets.count;
    parser.write(text.slice(0, end < 0 ? text.length - held.length : end));
    if (end >= 0) break;
    sinceTag = assets.count > before ? 0 : sinceTag + text.length;
    if (sinceTag > LIMITS.lineLength)
      throw new Refusal(
        'over-limit',
        `has more than ${figure(LIMITS.lineLength)} characters in one element, the limit`,
        {
          row: assets.line,
        },
      );
  }
  parser.write(held).close();
}
