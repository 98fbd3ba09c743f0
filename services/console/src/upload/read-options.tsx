import { useState } from 'react';
import { CONTROLS, type Control } from '../api/controls.ts';
import { useMethodologies } from '../api/queries.ts';
import { entriesOf, Input, Select, type Entries } from '../ui/form.tsx';
import { SubjectInput } from './subject-input.tsx';

const DETECT = ['', 'Detect'] as const;

export const DATE_ORDERS = [DETECT, ['dmy', '03/04 is 3 April'], ['mdy', '03/04 is 4 March']] as const;
export const DECIMAL_MARKS = [DETECT, ['point', 'Point: 1,234.5'], ['comma', 'Comma: 1.234,5']] as const;

interface Props {
  readonly summary: string;
  readonly options: Entries;
  /** The controls that the file's problems name. They come first, and open the form. */
  readonly wanted?: readonly Control[];
  readonly submit: string;
  readonly onApply: (options: Entries) => void;
}

/** What a person can say of a file that does not say it itself. */
export function ReadOptions({ summary, options, wanted = [], submit, onApply }: Props) {
  const [subject, setSubject] = useState(options.subject ?? '');
  const field = (control: Control, name: string) => ({
    label: CONTROLS[control],
    name,
    defaultValue: options[name],
  });
  const fields = {
    subject: <SubjectInput value={subject} onChange={setSubject} />,
    'as-of': <Input {...field('as-of', 'asOf')} type="date" hint="For a file that has none." />,
    methodology: (
      <Select
        {...field('methodology', 'methodology')}
        options={[DETECT, ...useMethodologies().map(({ id }) => id)]}
        hint="For a subject that nobody registered."
      />
    ),
    'date-order': <Select {...field('date-order', 'dateOrder')} options={DATE_ORDERS} />,
    decimal: <Select {...field('decimal', 'decimal')} options={DECIMAL_MARKS} />,
    encoding: <Input {...field('encoding', 'encoding')} hint="Such as shift_jis." />,
    sheet: <Input {...field('sheet', 'sheet')} hint="Of a workbook." />,
  };
  const isWanted = (control: string) => wanted.some((one) => one === control);
  return (
    <details open={Object.keys(fields).some(isWanted)}>
      <summary className="padded">{summary}</summary>
      <form
        className="form padded"
        onSubmit={(event) => (event.preventDefault(), onApply(entriesOf(event.currentTarget)))}
      >
        <div className="fields">
          {Object.entries(fields)
            .toSorted(([a], [b]) => Number(isWanted(b)) - Number(isWanted(a)))
            .map(([control, input]) => (
              <div key={control} className={isWanted(control) ? 'wanted' : undefined}>
                {input}
              </div>
            ))}
        </div>
        <div className="row">
          <button>{submit}</button>
        </div>
      </form>
    </details>
  );
}
