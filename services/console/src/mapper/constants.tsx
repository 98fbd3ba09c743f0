import type { TableDescription } from '@notchwatch/api';
import { CONTROLS } from '../api/controls.ts';
import { Checkbox, choices, Input, Select } from '../ui/form.tsx';
import { DATE_ORDERS, DECIMAL_MARKS } from '../upload/read-options.tsx';
import { SubjectInput } from '../upload/subject-input.tsx';
import { columnTitle } from '../upload/tables.ts';
import type { Draft } from './draft.ts';

/** What is said of this file alone, unless the subject is to be remembered. */
export interface Supplied {
  readonly subject: string;
  readonly asOf: string;
  readonly remember: boolean;
}

interface Props {
  readonly table: TableDescription;
  readonly draft: Draft;
  readonly supplied: Supplied;
  readonly isMapped: (option: string) => boolean;
  readonly onDraft: (draft: Draft) => void;
  readonly onSupplied: (supplied: Supplied) => void;
}

export function Constants({ table, draft, supplied, isMapped, onDraft, onSupplied }: Props) {
  const lacks = (option: string) =>
    table.columns.some((column) => column.option === option) && !isMapped(option);
  const setConstant = (name: string, text: string) =>
    onDraft({ ...draft, constants: { ...draft.constants, [name]: text } });
  const possible = table.columns.filter(({ mayBeConstant, option }) => mayBeConstant && !option);
  const free = possible
    .filter(({ name }) => !(name in draft.constants) && !Object.values(draft.columns).includes(name))
    .toSorted((a, b) => Number(b.usual) - Number(a.usual));
  return (
    <>
      <div className="fields">
        {lacks('subject') && (
          <SubjectInput
            value={supplied.subject}
            onChange={(subject) => onSupplied({ ...supplied, subject })}
          />
        )}
        {lacks('asOf') && (
          <Input
            label={CONTROLS['as-of']}
            type="date"
            value={supplied.asOf}
            onChange={({ target }) => onSupplied({ ...supplied, asOf: target.value })}
            hint="For this file alone."
          />
        )}
        <Select
          label={CONTROLS['date-order']}
          options={DATE_ORDERS}
          value={draft.dateOrder ?? ''}
          onChange={({ target }) =>
            onDraft({ ...draft, dateOrder: (target.value || undefined) as Draft['dateOrder'] })
          }
        />
        <Select
          label={CONTROLS.decimal}
          options={DECIMAL_MARKS}
          value={draft.decimal ?? ''}
          onChange={({ target }) =>
            onDraft({ ...draft, decimal: (target.value || undefined) as Draft['decimal'] })
          }
        />
        {possible
          .filter(({ name }) => name in draft.constants)
          .map(({ name, words }) => {
            const shared = {
              label: columnTitle(name),
              hint: 'For each row that has none.',
              value: draft.constants[name],
              onChange: ({ target }: { target: { value: string } }) => setConstant(name, target.value),
            };
            return words.length > 0 ? (
              <Select key={name} {...shared} options={choices(words, 'Not given')} />
            ) : (
              <Input key={name} {...shared} maxLength={200} />
            );
          })}
        {free.length > 0 && (
          <Select
            label="Add a constant"
            value=""
            options={[['', 'Choose…'], ...free.map(({ name }) => [name, columnTitle(name)] as const)]}
            onChange={({ target }) => setConstant(target.value, '')}
            hint="The same in every row and file."
          />
        )}
      </div>
      {lacks('subject') && supplied.subject.trim() && (
        <Checkbox
          label={`Every file with these headings is ${supplied.subject.trim()}'s. Leave this off if the sender has other subjects.`}
          checked={supplied.remember}
          onChange={({ target }) => onSupplied({ ...supplied, remember: target.checked })}
        />
      )}
    </>
  );
}
