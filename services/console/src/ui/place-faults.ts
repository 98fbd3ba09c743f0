import type { FieldFaults } from './faults.ts';
import { label } from './words.ts';

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export interface PlacedFaults {
  /** By the id of the control that each is shown under. */
  readonly byId: Readonly<Record<string, string>>;
  /** Those that belong to no one field. */
  readonly others: readonly string[];
}

export const NO_FAULTS: PlacedFaults = { byId: {}, others: [] };

const controlsOf = (form: HTMLFormElement): Control[] => [
  ...form.querySelectorAll<Control>('input, select, textarea'),
];

const labelOf = (control: Control): string =>
  (control.ariaLabel ?? control.labels?.[0]?.textContent ?? label(control.name)).replace(/, %$/, '').trim();

/** "must be after closingDate" goes on from the field's label, and names the other field as the form does. */
function sentence(subject: string, message: string): string {
  const words = message.replace(/"[^"]*"|\b[a-z]+(?:[A-Z][a-z]+)+\b/g, (part) =>
    part.startsWith('"') ? part : label(part).toLowerCase(),
  );
  return (/^[a-z]/.test(words) && subject ? `${subject} ${words}` : words).replace(/(?<![.?])$/, '.');
}

function place(form: HTMLFormElement, found: readonly (readonly [Control | string, string])[]): PlacedFaults {
  const byId: Record<string, string> = {};
  const others: string[] = [];
  for (const [at, message] of found) {
    const subject =
      typeof at === 'string'
        ? label(at.replace(/\/(\d+)/g, (_, n: string) => ` ${Number(n) + 1}`).replaceAll('/', ' '))
        : labelOf(at);
    if (typeof at !== 'string' && at.closest('.field')) byId[at.id] ??= sentence(subject, message);
    else
      others.push(subject && !/^[a-z]/.test(message) ? `${subject}: ${message}` : sentence(subject, message));
  }
  const controls = controlsOf(form).filter((control) => found.some(([at]) => at === control));
  for (const control of controls)
    for (let fold = control.closest('details'); fold; fold = fold.parentElement?.closest('details') ?? null)
      fold.open = true;
  controls[0]?.focus();
  controls[0]?.scrollIntoView({ block: 'center' });
  return { byId, others };
}

/** What the browser itself finds wrong, in every field at once. The first takes the focus. */
export function invalidFields(form: HTMLFormElement): PlacedFaults | undefined {
  const invalid = controlsOf(form).filter(({ willValidate, validity }) => willValidate && !validity.valid);
  if (invalid.length === 0) return undefined;
  return place(
    form,
    invalid.map((one) => [
      one,
      one.validity.valueMissing && !one.validity.badInput ? 'is needed' : one.validationMessage,
    ]),
  );
}

/** A fault in a whole part, such as a party, goes to the part's first field. */
export function refusedFields(form: HTMLFormElement, { faults }: FieldFaults): PlacedFaults {
  const controls = controlsOf(form);
  const controlFor = (field: string) =>
    controls.find(({ name }) => field && name === field) ??
    controls.find(({ name }) => name.startsWith(`${field}/`));
  return place(
    form,
    faults.map(([field, message]) => [controlFor(field) ?? field, message]),
  );
}
