import type { PolicyJson, ThresholdJson } from '@notchwatch/api';
import type { Entries } from '../ui/form.tsx';

/** One row of the form. Its fields are named "subjects 3" or "methodologies 3", "name 3" and "value 3", after its key. */
export interface Override {
  readonly key: number;
  readonly section: 'methodologies' | 'subjects';
  readonly id?: string;
  readonly name?: string;
  readonly value?: number;
}

export const overridesOf = (policy: PolicyJson): Override[] =>
  (['methodologies', 'subjects'] as const)
    .flatMap((section) =>
      Object.entries(policy[section]).flatMap(([id, overrides]) =>
        Object.entries(overrides).map(([name, value]) => ({ section, id, name, value })),
      ),
    )
    .map((row, key) => ({ ...row, key }));

function sectionIn(entries: Entries, section: Override['section']): object {
  const byId = new Map<string, Record<string, number>>();
  for (const [field, text = ''] of Object.entries(entries)) {
    const [start, key] = field.split(' ');
    if (start !== section) continue;
    const [id, name = ''] = [text.trim(), entries[`name ${key}`]];
    if (byId.get(id)?.[name] !== undefined) throw new Error(`${name} is given twice for ${id}.`);
    byId.set(id, { ...byId.get(id), [name]: Number(entries[`value ${key}`]) });
  }
  return Object.fromEntries(byId);
}

/** A threshold that is emptied goes back to its default. */
export const draftIn = (entries: Entries, thresholds: readonly ThresholdJson[]): object => ({
  thresholds: Object.fromEntries(
    thresholds.flatMap(({ name }) => (entries[name] === undefined ? [] : [[name, Number(entries[name])]])),
  ),
  methodologies: sectionIn(entries, 'methodologies'),
  subjects: sectionIn(entries, 'subjects'),
});
