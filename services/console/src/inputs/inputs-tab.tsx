import type { EventJson } from '@notchwatch/api';
import { useState, type ComponentProps } from 'react';
import { postEvent, useList, useMethodology } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import type { TabProps } from '../subject/tab.ts';
import {
  DialogButton,
  Form,
  Input,
  Options,
  Select,
  TextArea,
  type Entries,
  type Option,
} from '../ui/form.tsx';
import { Nothing } from '../ui/marks.tsx';
import { Facts, Panel } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { formsFor, type InputForm } from './forms.ts';
import { Redemptions } from './redemptions.tsx';
import { nameOf, restatement, valuesInForce, textOf, type InputField } from './values.ts';

const fieldsOf = ({ fields = [], judgements = [] }: InputForm): InputField[] => [
  ...fields,
  ...judgements.flat(),
];

/** With the value in force among them, whatever it is, so that saving cannot change it unasked. */
function optionsOf({ options = [] }: InputField, text: string): Option[] {
  const listed = options.some((option) => (typeof option === 'string' ? option : option[0]) === text);
  return [['', 'Not given'], ...options, ...(text && !listed ? [text] : [])];
}

function wordsFor(field: InputField, values: unknown): string {
  const text = textOf(field, values);
  const option = field.options?.find((candidate) => typeof candidate !== 'string' && candidate[0] === text);
  return option?.[1] ?? (text && field.kind === 'percent' ? `${text}%` : text);
}

const typing = ({ kind, range }: InputField): ComponentProps<'input'> =>
  kind === 'text' ? { maxLength: 4000 } : { type: 'number', step: 'any', min: range?.[0], max: range?.[1] };

function Cell({ field, values }: { readonly field: InputField; readonly values: unknown }) {
  const text = textOf(field, values);
  const shared = { name: nameOf(field), 'aria-label': field.label, defaultValue: text };
  if (!field.options) return <input {...shared} {...typing(field)} autoComplete="off" />;
  return (
    <select {...shared}>
      <Options options={optionsOf(field, text)} />
    </select>
  );
}

interface EditProps {
  readonly subjectId: string;
  readonly form: InputForm;
  readonly values: unknown;
  readonly close: () => void;
}

function Edit({ subjectId, form, values, close }: EditProps) {
  const { name, today } = useSession();
  const [opened] = useState(values);
  const { fields = [], judgements = [], reasoned, signed } = form;

  async function save(entries: Entries) {
    for (const [choice, reason] of judgements) {
      // A reason goes with its judgement.
      if (!entries[nameOf(choice)]) entries = { ...entries, [nameOf(reason)]: '' };
      else if (!entries[nameOf(reason)] && entries[nameOf(choice)] !== textOf(choice, opened))
        throw new Error(`${choice.label}: give the reason.`);
    }
    const data = restatement(fieldsOf(form), entries, opened, values);
    return postEvent(form.event, today, { subjectId, ...data, reason: entries.reason, by: signed && name });
  }
  return (
    <Form submit="Save and rescore" action={save} onDone={close} onCancel={close}>
      {fields.length > 0 && (
        <div className="fields">
          {fields.map((field) => {
            const text = textOf(field, opened);
            const shared = {
              name: nameOf(field),
              label: field.label + (field.kind === 'percent' ? ', %' : ''),
              hint: field.hint,
              defaultValue: text,
            };
            return field.options ? (
              <Select key={shared.name} {...shared} options={optionsOf(field, text)} />
            ) : (
              <Input key={shared.name} {...shared} {...typing(field)} />
            );
          })}
        </div>
      )}
      {judgements.length > 0 && (
        <Table
          rows={judgements}
          columns={[
            {
              label: 'On',
              cell: ([{ label, hint }]) => (
                <>
                  {label} {hint && <small>{hint}</small>}
                </>
              ),
            },
            { label: 'Judgement', cell: ([choice]) => <Cell field={choice} values={opened} /> },
            { label: 'Reason', kind: 'wide', cell: ([, reason]) => <Cell field={reason} values={opened} /> },
          ]}
        />
      )}
      {reasoned && <TextArea label="Reason" name="reason" required />}
    </Form>
  );
}

function InputPanel({ subjectId, form }: Pick<EditProps, 'subjectId' | 'form'>) {
  const { may, today } = useSession();
  const events = useList<EventJson>('/events', { subjectId, type: form.event, limit: 1000 });
  const inEffect = (events.data?.items ?? [])
    .filter(({ effectiveDate }) => effectiveDate <= today)
    .toReversed()
    .sort((a, b) => a.effectiveDate.localeCompare(b.effectiveDate) || a.revision - b.revision);
  const values = valuesInForce(
    fieldsOf(form),
    inEffect.map(({ data }) => data),
  );
  const facts = [
    ...(form.fields ?? []).map((field) => [field.label, wordsFor(field, values)] as const),
    ...(form.judgements ?? []).map(
      ([choice, reason]) =>
        [
          choice.label,
          [wordsFor(choice, values), textOf(reason, values)].filter(Boolean).join('. '),
        ] as const,
    ),
  ];
  return (
    <Panel
      title={form.title}
      note={form.note}
      aside={
        may.act &&
        events.data && (
          <DialogButton label="Edit" title={form.title} wide={Boolean(form.judgements)}>
            {(close) => <Edit subjectId={subjectId} form={form} values={values} close={close} />}
          </DialogButton>
        )
      }
    >
      <Loaded query={events}>
        {() => (
          <div className="padded">
            <Facts facts={facts.map(([label, words]) => [label, words || <Nothing />])} />
          </div>
        )}
      </Loaded>
    </Panel>
  );
}

export function InputsTab({ subject }: TabProps) {
  const { may } = useSession();
  const scale = useMethodology(subject.methodology)?.scale ?? [];
  return (
    <>
      <div className="row">
        <p className="muted">
          An input takes effect today and stands until it is restated; earlier ones stay on the timeline.
        </p>
        {may.act && subject.kind === 'fund' && <Redemptions subjectId={subject.subjectId} />}
      </div>
      <div className="columns">
        {formsFor(subject, scale).map((form) => (
          <InputPanel key={form.title} subjectId={subject.subjectId} form={form} />
        ))}
      </div>
    </>
  );
}
