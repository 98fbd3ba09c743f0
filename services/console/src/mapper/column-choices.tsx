import type { FileSample, TableDescription } from '@notchwatch/api';
import { useState } from 'react';
import { Input, Options, Select } from '../ui/form.tsx';
import { Mark, Tag } from '../ui/marks.tsx';
import { label, plural } from '../ui/words.ts';
import { columnTitle } from '../upload/tables.ts';
import { canBeNamed, withColumn, withWord, wordFor, type Draft, type Grid } from './draft.ts';

type OurColumn = TableDescription['columns'][number];
type FileColumn = Grid['columns'][number];

const VALUES_SHOWN = 4;
/** In the list of our words, where no text means no translation. */
const EMPTIED = '(empty)';

interface Editing {
  readonly draft: Draft;
  readonly onChange: (draft: Draft) => void;
}

function Translation({
  column,
  ours,
  draft,
  onChange,
}: Editing & { readonly column: FileColumn; readonly ours: OurColumn }) {
  return (
    <div className="translation">
      <div className="fields">
        {column.values.map(({ text, rows }) => {
          const word = wordFor(draft, ours.name, text);
          const shared = {
            label: `“${text}” means`,
            hint: plural(rows, 'row'),
            value: word === '' ? EMPTIED : (word ?? ''),
            onChange: ({ target: { value } }: { target: { value: string } }) =>
              onChange(withWord(draft, ours.name, text, value === EMPTIED ? '' : value || undefined)),
          };
          const words = [...new Set([...ours.words, ...(word ? [word] : [])])];
          return ours.words.length > 0 ? (
            <Select
              key={text}
              {...shared}
              options={[
                ['', 'As it is written'],
                ...words.map((one) => [one, label(one)] as const),
                [EMPTIED, 'Nothing'],
              ]}
            />
          ) : (
            <Input key={text} {...shared} maxLength={200} placeholder="As it is written" />
          );
        })}
      </div>
      {column.moreValues && (
        <small>These are the first {column.values.length}. The others are read as they are written.</small>
      )}
    </div>
  );
}

interface ChoiceProps extends Editing {
  readonly column: FileColumn;
  readonly table: TableDescription;
  readonly nameable: boolean;
  readonly problem: FileSample['problems'][number] | undefined;
}

function Choice({ column, table, nameable, problem, draft, onChange }: ChoiceProps) {
  const { heading, values, readAs = '' } = column;
  const [opened, setOpened] = useState<boolean>();
  const settled = nameable && Object.hasOwn(draft.columns, heading) ? draft.columns[heading] : undefined;
  const chosen = settled ?? (nameable && Object.values(draft.columns).includes(readAs) ? '' : readAs);
  const ours = table.columns.find(({ name }) => name === chosen);
  const translatable = ours && nameable && !ours.repeated && /^(text|flag|country|currency)$/.test(ours.type);
  const translated = Object.keys(draft.values[chosen] ?? {}).length;
  // Words that are not known open it, and it stays open while they are put right.
  if (opened === undefined && translatable && problem && ours.words.length > 0) setOpened(true);
  const optionsOf = (usual: boolean) =>
    table.columns
      .filter((one) => one.usual === usual && (!one.repeated || one === ours))
      .map(({ name, required }) => [name, columnTitle(name) + (required ? ' (needed)' : '')] as const);
  return (
    <li className={chosen ? undefined : 'unread'}>
      <div className="theirs">
        <strong>{heading || 'No heading'}</strong>
        <small>
          {values
            .slice(0, VALUES_SHOWN)
            .map(({ text }) => text)
            .join(' · ') || 'Empty'}
        </small>
      </div>
      <select
        aria-label={`${heading || 'A column with no heading'} holds`}
        value={chosen}
        disabled={!nameable}
        onChange={({ target }) => onChange(withColumn(draft, heading, target.value))}
      >
        <option value="">Not read</option>
        <optgroup label="Usual">
          <Options options={optionsOf(true)} />
        </optgroup>
        <optgroup label="Others">
          <Options options={optionsOf(false).toSorted((a, b) => a[1].localeCompare(b[1]))} />
        </optgroup>
      </select>
      <div className="row">
        {translatable && (
          <button
            type="button"
            className="link"
            aria-expanded={opened ?? false}
            onClick={() => (onChange(withColumn(draft, heading, chosen)), setOpened(!opened))}
          >
            {translated > 0 ? `${plural(translated, 'value')} translated` : 'Translate values'}
            <span className="unseen">of {heading}</span>
          </button>
        )}
        {column.guessed && chosen && settled === undefined && (
          <>
            <Tag tone="warning">Guessed from its cells</Tag>
            {nameable && (
              <button
                type="button"
                className="link"
                onClick={() => onChange(withColumn(draft, heading, chosen))}
              >
                Confirm
              </button>
            )}
          </>
        )}
        {problem && (
          <Mark tone={problem.severity === 'error' ? 'critical' : 'warning'}>
            {problem.severity === 'error' ? 'Cannot be read' : 'Check it'}
            {problem.row !== undefined && `: row ${problem.row}`}
          </Mark>
        )}
        {!nameable && <small>To choose it, give it a heading of its own in the file.</small>}
      </div>
      {translatable && opened && (
        <Translation
          column={column}
          ours={ours}
          draft={draft}
          onChange={(next) => onChange(withColumn(next, heading, chosen))}
        />
      )}
    </li>
  );
}

/** Each of the file's columns, with some of its cells and what it is read as. */
export function ColumnChoices({
  grid,
  problems,
  ...shared
}: Editing & {
  readonly grid: Grid;
  readonly table: TableDescription;
  readonly problems: FileSample['problems'];
}) {
  return (
    <ul className="column-choices">
      {grid.columns.map((column, at) => {
        const own = problems.filter((problem) => problem.column === column.heading);
        return (
          (column.heading !== '' || column.values.length > 0) && (
            <Choice
              key={at}
              {...shared}
              column={column}
              nameable={canBeNamed(grid, at)}
              problem={own.find(({ severity }) => severity === 'error') ?? own[0]}
            />
          )
        );
      })}
    </ul>
  );
}
