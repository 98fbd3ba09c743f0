import type { SubjectJson } from '@notchwatch/api';
import { useId } from 'react';
import { CONTROLS } from '../api/controls.ts';
import { useList } from '../api/queries.ts';
import { Input } from '../ui/form.tsx';

/** Suggests the book's subjects, and says when an ID is not one of them, since a slip would start a new one. */
export function SubjectInput({
  value,
  onChange,
}: {
  readonly value: string;
  readonly onChange: (id: string) => void;
}) {
  const list = useId();
  const id = value.trim();
  const found = useList<SubjectJson>('/subjects', { search: id, limit: 20 }).data?.items ?? [];
  const known = found.find(({ subjectId }) => subjectId === id);
  return (
    <>
      <Input
        label={CONTROLS.subject}
        name="subject"
        list={list}
        maxLength={200}
        value={value}
        onChange={({ target }) => onChange(target.value)}
        hint={
          known
            ? `In the book${known.name ? ` as ${known.name}` : ''}.`
            : id
              ? 'It will be a new subject.'
              : 'Its ID, for a file that names none.'
        }
      />
      <datalist id={list}>
        {found.map(({ subjectId, name }) => (
          <option key={subjectId} value={subjectId} label={name ?? undefined} />
        ))}
      </datalist>
    </>
  );
}
