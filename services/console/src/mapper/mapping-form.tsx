import type { ColumnMapping, TableDescription } from '@notchwatch/api';
import { useState } from 'react';
import { post, type Query } from '../api/client.ts';
import { FieldFaults } from '../ui/faults.ts';
import { Form, Input, type Entries } from '../ui/form.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { columnTitle } from '../upload/tables.ts';
import { ColumnChoices } from './column-choices.tsx';
import { Constants, type Supplied } from './constants.tsx';
import { draftOf, freeName, mappingOf, withGuesses, type Grid } from './draft.ts';
import { Reading } from './reading.tsx';
import { fetchSample, useSample } from './sample.ts';

interface Props {
  readonly file: File;
  readonly query: Query;
  readonly grid: Grid;
  readonly table: TableDescription;
  readonly saved: readonly ColumnMapping[];
  /** The saved mapping to start from. */
  readonly start: ColumnMapping | undefined;
  /** The name of the one that reads the file now, whose place this takes. */
  readonly replaces: string | undefined;
  readonly onSaved: (options: Entries) => void;
  readonly onCancel: () => void;
}

const neededText = (missing: readonly string[]): string =>
  missing.map((group) => group.split(' or ').slice(0, 4).map(columnTitle).join(' or ')).join('; ');

export function MappingForm({ file, query, grid, table, saved, start, replaces, onSaved, onCancel }: Props) {
  const subjectColumn = table.columns.find(({ option }) => option === 'subject')?.name ?? '';
  const [draft, setDraft] = useState(() => {
    const first = draftOf(grid, table, start);
    const { [subjectColumn]: _subject, ...constants } = first.constants;
    return { ...first, constants };
  });
  const [supplied, setSupplied] = useState<Supplied>(() => {
    // A layout that is only like a saved one may be another subject's.
    const remembered = replaces ? start?.constants?.[subjectColumn] : undefined;
    const subject = String(query.subject ?? remembered ?? '');
    return { subject, asOf: String(query.asOf ?? ''), remember: subject === remembered };
  });
  const [trialName] = useState(() => replaces ?? freeName(String(query.part), saved));

  const isMapped = (option: string) =>
    table.columns.some(
      (column) => column.option === option && Object.values(draft.columns).includes(column.name),
    );
  const own = {
    subject: (!isMapped('subject') && supplied.subject.trim()) || undefined,
    asOf: (!isMapped('asOf') && supplied.asOf) || undefined,
  };
  const constants = {
    ...draft.constants,
    ...(supplied.remember && own.subject && { [subjectColumn]: own.subject }),
  };
  const mapping = mappingOf(trialName, table.name, { ...draft, constants });
  const { sample, behind } = useSample(file, { ...query, ...own }, mapping);
  const tried = sample.data?.grid ?? grid;

  async function save({ name: typed = trialName }: Entries): Promise<void> {
    const name = typed.trim();
    if (name !== replaces && saved.some((other) => other.name === name))
      throw new FieldFaults([
        'name',
        'is that of another mapping. Choose another, or remove that one first.',
      ]);
    // What is in view may be a moment behind.
    const now = await fetchSample(file, { ...query, ...own }, mapping);
    const missing = now.grid?.missing ?? [];
    const shown = mappingOf(name, table.name, withGuesses({ ...draft, constants }, now.grid ?? tried));
    if (!shown || missing.length > 0)
      throw new FieldFaults([
        '',
        missing.length > 0 ? `Choose the column for: ${neededText(missing)}.` : 'Choose at least one column.',
      ]);
    if (now.mapping && now.mapping !== trialName)
      throw new Error(
        `The saved mapping "${now.mapping}" also fits this file, and would be used. Remove it first.`,
      );
    await post('/mappings', shown);
    onSaved(own);
  }
  return (
    <Form submit="Save the mapping and read the file" action={save} onCancel={onCancel}>
      <section>
        <h3>Say what each column holds</h3>
        {tried.missing.length > 0 && (
          <Notice tone="warning">Still needed: {neededText(tried.missing)}.</Notice>
        )}
        <ColumnChoices
          grid={tried}
          table={table}
          draft={draft}
          problems={sample.data?.problems ?? []}
          onChange={setDraft}
        />
      </section>
      <section>
        <h3>Supply what is in no column</h3>
        <Constants
          table={table}
          draft={draft}
          supplied={supplied}
          isMapped={isMapped}
          onDraft={setDraft}
          onSupplied={setSupplied}
        />
      </section>
      <section aria-busy={behind} aria-label="How it is read">
        <h3>Check how it is read</h3>
        {tried.missing.length > 0 ? (
          <p className="muted">Its rows appear here once the columns that are needed have been chosen.</p>
        ) : (
          <Loaded query={sample}>{(reading) => <Reading sample={reading} />}</Loaded>
        )}
      </section>
      <div className="narrow">
        <Input
          label="Name of the mapping"
          name="name"
          required
          maxLength={200}
          defaultValue={trialName}
          readOnly={replaces !== undefined}
          hint={`${replaces ? 'It replaces the saved one. ' : ''}Every later file with these headings is read this way, whoever sends it.`}
        />
      </div>
    </Form>
  );
}
