import type { EventJson } from '@notchwatch/api';
import { useState } from 'react';
import { countedEvents, postEvent, useList, useMethodology } from '../api/queries.ts';
import { TermsPanel } from '../deals/terms-panel.tsx';
import { useSession } from '../shell/session.ts';
import type { TabProps } from '../subject/tab.ts';
import { FieldFaults } from '../ui/faults.ts';
import { DialogButton, Form, TextArea, type Entries } from '../ui/form.tsx';
import { Nothing } from '../ui/marks.tsx';
import { Facts, Panel } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { FieldControl } from './field-control.tsx';
import { formsFor, type InputForm } from './forms.ts';
import { Redemptions } from './redemptions.tsx';
import { nameOf, restatement, valuesInForce, textOf, type InputField } from './values.ts';

const fieldsOf = ({ fields = [], judgements = [] }: InputForm): InputField[] => [
  ...fields,
  ...judgements.flat(),
];

function wordsFor(field: InputField, values: unknown): string {
  const text = textOf(field, values);
  const option = field.options?.find((candidate) => typeof candidate !== 'string' && candidate[0] === text);
  return option?.[1] ?? (text && field.kind === 'percent' ? `${text}%` : text);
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
    const unexplained: [string, string][] = [];
    for (const [choice, reason] of judgements) {
      // A reason goes with its judgement.
      if (!entries[nameOf(choice)]) entries = { ...entries, [nameOf(reason)]: '' };
      else if (!entries[nameOf(reason)] && entries[nameOf(choice)] !== textOf(choice, opened))
        unexplained.push([nameOf(reason), 'Give the reason.']);
    }
    if (unexplained.length > 0) throw new FieldFaults(...unexplained);
    const data = restatement(fieldsOf(form), entries, opened, values);
    return postEvent(form.event, today, { subjectId, ...data, reason: entries.reason, by: signed && name });
  }
  return (
    <Form submit="Save and rescore" action={save} onDone={close} onCancel={close}>
      {fields.length > 0 && (
        <div className="fields">
          {fields.map((field) => (
            <FieldControl key={nameOf(field)} field={field} text={textOf(field, opened)} />
          ))}
        </div>
      )}
      {judgements.map(([choice, reason]) => (
        <div key={nameOf(choice)} className="judgement">
          <FieldControl field={choice} text={textOf(choice, opened)} />
          <FieldControl field={reason} text={textOf(reason, opened)} shortLabel="Reason" />
        </div>
      ))}
      {reasoned && <TextArea label="Reason" name="reason" required />}
    </Form>
  );
}

function InputPanel({ subjectId, form }: Pick<EditProps, 'subjectId' | 'form'>) {
  const { may, today } = useSession();
  const events = useList<EventJson>('/events', { subjectId, type: form.event, limit: 1000 });
  const inEffect = countedEvents(events.data?.items ?? []).filter(
    ({ effectiveDate }) => effectiveDate <= today,
  );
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
  const scale = useMethodology(subject.methodology)?.scale ?? [];
  return (
    <>
      {subject.kind === 'fund' && <Redemptions subjectId={subject.subjectId} />}
      {subject.kind === 'deal' && <TermsPanel subjectId={subject.subjectId} />}
      <p className="muted">
        An input takes effect today and stands until it is restated; earlier ones stay on the timeline.
      </p>
      <div className="columns">
        {formsFor(subject, scale).map((form) => (
          <InputPanel key={form.title} subjectId={subject.subjectId} form={form} />
        ))}
      </div>
    </>
  );
}
