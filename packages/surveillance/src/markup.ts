import { printable } from '@notchwatch/events';

/** HTML that is safe to send. Only `html` makes it, and anything else that goes into it is escaped. */
export class Markup {
  readonly #text: string;

  private constructor(text: string) {
    this.#text = text;
  }

  static readonly html = (parts: TemplateStringsArray, ...values: readonly Content[]): Markup =>
    new Markup(parts.reduce((text, part, index) => text + written(values[index - 1]) + part));

  toString(): string {
    return this.#text;
  }
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function written(content: Content): string {
  if (content instanceof Markup) return content.toString();
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(written).join('');
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const { html } = Markup;
