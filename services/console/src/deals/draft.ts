import { isValues, parse, textOf, valueAt, type InputField } from '../inputs/values.ts';

/**
 * A draft is the terms themselves, with a `Typed` wherever a field has been edited. So what the form does not show,
 * or nobody touched, goes back exactly as it came.
 */
class Typed {
  readonly text: string;
  readonly value: unknown;
  /** What stood there, as text. */
  readonly was: string;
  readonly alone: boolean;

  constructor(field: InputField, text: string, was: string) {
    this.text = text;
    this.value = parse(field, text.trim());
    this.was = was;
    this.alone = field.alone === true;
  }
}

/** A copy with one value put in. A step that is a number goes into a list. */
export function put(draft: unknown, [step, ...rest]: readonly string[], value: unknown): unknown {
  if (step === undefined) return value;
  const inner = put(valueAt(draft, [step]), rest, value);
  return Array.isArray(draft)
    ? draft.with(Number(step), inner)
    : { ...(isValues(draft) && draft), [step]: inner };
}

export function textAt(draft: unknown, field: InputField): string {
  const value = valueAt(draft, field.path);
  return value instanceof Typed ? value.text : textOf(field, draft);
}

export function withText(draft: unknown, field: InputField, text: string): unknown {
  const before = valueAt(draft, field.path);
  return put(
    draft,
    field.path,
    new Typed(field, text, before instanceof Typed ? before.was : textOf(field, draft)),
  );
}

export function listAt(draft: unknown, path: readonly string[]): readonly unknown[] {
  const list = valueAt(draft, path);
  return Array.isArray(list) ? list : [];
}

/** The data to store. A part that is left with nothing goes, but an empty list stays: that is how triggers are removed. */
export function settled(draft: unknown): unknown {
  if (draft instanceof Typed) return draft.value;
  if (Array.isArray(draft)) return draft.map((item) => settled(item) ?? {});
  if (!isValues(draft)) return draft;
  const entries = Object.entries(draft);
  // Another party does not inherit the ratings and identifiers of the one before.
  const renamed = entries.filter(
    ([, part]) => part instanceof Typed && part.alone && part.text.trim() !== part.was,
  );
  const kept = (renamed.length > 0 ? renamed : entries)
    .map(([name, part]) => [name, settled(part)] as const)
    .filter(([, part]) => part !== undefined);
  return kept.length > 0 || entries.length === 0 ? Object.fromEntries(kept) : undefined;
}
