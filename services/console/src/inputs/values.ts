import { FieldFaults } from '../ui/faults.ts';
import type { Option } from '../ui/form.tsx';

export interface InputField {
  /** In the event's data. */
  readonly path: readonly string[];
  readonly label: string;
  /** A "percent" is typed as 12.5 and stored as 0.125. A "flag" chooses between "true" and "false". */
  readonly kind: 'text' | 'number' | 'percent' | 'flag' | 'date';
  readonly options?: readonly Option[];
  readonly range?: readonly [least: number, most: number];
  readonly hint?: string;
  readonly required?: true;
  /** How many steps of the path make the part that an event restates whole. One when absent. */
  readonly restates?: number;
  /** What empties that part. With nothing, it can be changed but not emptied. */
  readonly emptied?: null | Readonly<Record<string, never>>;
  /** Its siblings describe the old value, as a sponsor's ratings do, and go with it. */
  readonly alone?: true;
}

export type Values = Readonly<Record<string, unknown>>;
/** By `nameOf` each field. One that is empty is absent. */
export type Texts = Readonly<Partial<Record<string, string>>>;

export const nameOf = ({ path }: InputField): string => path.join('/');

export const isValues = (value: unknown): value is Values => value instanceof Object;

export const valueAt = (values: unknown, path: readonly string[]): unknown =>
  path.reduce((part, step) => (isValues(part) && Object.hasOwn(part, step) ? part[step] : undefined), values);

/** A copy with one value put in. Parts that this leaves with nothing in them go too. */
function withValue(values: unknown, [step, ...rest]: readonly string[], value: unknown): unknown {
  if (step === undefined) return value;
  const entries = Object.entries({
    ...(isValues(values) && values),
    [step]: withValue(valueAt(values, [step]), rest, value),
  });
  const kept = entries.filter(([, part]) => part !== undefined);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

const partOf = ({ path, restates = 1 }: InputField): readonly string[] => path.slice(0, restates);

/** What stands after these events' data, oldest first. */
export const valuesInForce = (fields: readonly InputField[], events: readonly unknown[]): unknown =>
  fields.map(partOf).reduce<unknown>((values, part) => {
    const stated = events.map((data) => valueAt(data, part)).findLast((value) => value !== undefined);
    return withValue(values, part, stated);
  }, undefined);

/** 0.07 × 100 is 7.000000000000001. */
const tidy = (value: number): number => Number(value.toPrecision(12));

export const fractionOf = (percentage: string): number => tidy(Number(percentage) / 100);

export function textOf(field: InputField, values: unknown): string {
  const value = valueAt(values, field.path);
  if (typeof value === 'number') return String(field.kind === 'percent' ? tidy(value * 100) : value);
  return typeof value === 'string' || typeof value === 'boolean' ? String(value) : '';
}

export function parse({ kind }: InputField, text: string): unknown {
  if (text === '') return undefined;
  return { text, date: text, flag: text === 'true', number: Number(text), percent: fractionOf(text) }[kind];
}

/**
 * The data of an event that makes the edits, which were typed over `opened`, on top of `latest`.
 * It restates only the parts that they touch, so what someone else has changed meanwhile is kept.
 */
export function restatement(
  fields: readonly InputField[],
  texts: Texts,
  opened: unknown,
  latest: unknown,
): Values {
  const typed = (field: InputField) => texts[nameOf(field)]?.trim() ?? '';
  const edited = fields.filter((field) => typed(field) !== textOf(field, opened));
  if (edited.length === 0) throw new Error('Nothing has been changed.');
  const clash = edited.find((field) => textOf(field, latest) !== textOf(field, opened));
  if (clash) {
    const now = textOf(clash, latest) || 'nothing';
    throw new FieldFaults([
      nameOf(clash),
      `${clash.label} has been changed to ${now} since you opened this form. Open it again to replace that.`,
    ]);
  }
  const after = edited.reduce(
    (values, field) =>
      withValue(
        field.alone ? withValue(values, partOf(field), undefined) : values,
        field.path,
        parse(field, typed(field)),
      ),
    latest,
  );
  return edited.reduce<Values>((data, field) => {
    const part = valueAt(after, partOf(field)) ?? field.emptied;
    if (part === undefined)
      throw new FieldFaults([
        nameOf(field),
        `${field.label} can be changed, but not emptied: it stands until it is restated.`,
      ]);
    return withValue(data, partOf(field), part) as Values;
  }, {});
}
