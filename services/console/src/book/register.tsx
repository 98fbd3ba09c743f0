import type { SubjectJson } from '@notchwatch/api';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { get, hasStatus, path } from '../api/client.ts';
import { postEvent, useMethodologies, useMethodology } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { FieldFaults } from '../ui/faults.ts';
import { DialogButton, Form, Input, Select, type Entries } from '../ui/form.tsx';
import { subjectPath } from '../ui/marks.tsx';
import { OwnerInput } from '../ui/owner-input.tsx';
import { TemplateLinks } from '../upload/templates.tsx';

export async function refuseIfTaken(subjectId: string): Promise<void> {
  const taken = await get<SubjectJson>(path`/subjects/${subjectId}`).catch((error: unknown) => {
    if (!hasStatus(error, 404)) throw error;
  });
  if (taken?.methodology)
    throw new FieldFaults(['subjectId', `"${subjectId}" is already in the book. Change it on its own page.`]);
}

function RegisterForm({ subject, close }: { readonly subject?: SubjectJson; readonly close: () => void }) {
  const { today } = useSession();
  const navigate = useNavigate();
  const methodologies = useMethodologies();
  const [methodology, setMethodology] = useState(subject?.methodology ?? '');

  async function register({ reportEveryMonths, ...entries }: Entries): Promise<string> {
    const subjectId = subject?.subjectId ?? entries.subjectId?.trim() ?? '';
    if (!subject) await refuseIfTaken(subjectId);
    await postEvent('subject.registered', today, {
      ...entries,
      subjectId,
      reportEveryMonths: reportEveryMonths && Number(reportEveryMonths),
    });
    return subjectId;
  }
  function done(subjectId: string): void {
    close();
    if (!subject) void navigate(subjectPath(subjectId));
  }
  return (
    <Form submit={subject ? 'Save' : 'Register'} action={register} onDone={done} onCancel={close}>
      {!subject && (
        <Input
          label="ID"
          name="subjectId"
          required
          pattern=".*\S.*"
          maxLength={200}
          hint="As its files name it: the fund_id or deal_id, or a filing's series ID."
        />
      )}
      <Input label="Name" name="name" maxLength={500} defaultValue={subject?.name ?? ''} />
      <Select
        label="Methodology"
        name="methodology"
        required
        value={methodology}
        onChange={({ target }) => setMethodology(target.value)}
        options={[['', 'Choose…'], ...methodologies.map(({ id }) => id)]}
        hint={useMethodology(methodology)?.title}
      />
      <div className="fields">
        <OwnerInput label="Owner" defaultValue={subject?.owner ?? ''} />
        <Input
          label="Months between reports"
          name="reportEveryMonths"
          type="number"
          min={0}
          max={24}
          hint="0 for never. Empty changes nothing."
        />
      </div>
      {!subject && (
        <small>
          Assign its rating on its page. To load a book that is already rated, upload a table of it:{' '}
          <TemplateLinks table="book" />
        </small>
      )}
    </Form>
  );
}

/** Registers a new subject, or restates the registration of the one given. */
export const RegisterButton = ({
  subject,
  quiet,
}: {
  readonly subject?: SubjectJson;
  readonly quiet?: boolean;
}) => (
  <DialogButton label={subject ? 'Edit details' : 'Register a subject'} primary={!subject && !quiet}>
    {(close) => <RegisterForm subject={subject} close={close} />}
  </DialogButton>
);
