import type { AlertJson } from '@notchwatch/api';
import { useState } from 'react';
import { post } from '../api/client.ts';
import { useChange, useSeen } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { Dialog, Form, Input, TextArea } from '../ui/form.tsx';
import { OwnerInput } from '../ui/owner-input.tsx';
import { Refusal } from '../ui/states.tsx';
import { addDays, label, plural } from '../ui/words.ts';

interface Props {
  readonly alerts: readonly AlertJson[];
  readonly onDone?: () => void;
}

type Asking = 'assign' | 'snooze' | 'resolve';

const operate = (alerts: readonly AlertJson[], operation: string, fields?: object) =>
  post('/alerts/operations', {
    operation,
    ...fields,
    alerts: alerts.map(({ id, version }) => ({ id, version })),
  });

function OperationDialog({
  alerts,
  operation,
  onDone,
  onClose,
}: Props & { readonly operation: Asking; readonly onClose: () => void }) {
  const { name, today } = useSession();
  const asSeen = useSeen(alerts);
  const [only] = alerts.length === 1 ? alerts : [];
  return (
    <Dialog
      title={`${label(operation)} ${only ? 'the alert' : plural(alerts.length, 'alert')}`}
      onClose={onClose}
    >
      <Form
        submit={label(operation)}
        action={(entries) =>
          asSeen((seen) =>
            operate(seen, operation, operation === 'assign' ? { owner: null, ...entries } : entries),
          )
        }
        onDone={() => (onClose(), onDone?.())}
        onCancel={onClose}
      >
        {only && (
          <p className="muted">
            {only.summary} It is {only.status}
            {only.owner && `, and ${only.owner}'s`}.
          </p>
        )}
        {operation === 'assign' && (
          <OwnerInput label="To" defaultValue={name} hint="Empty hands it back to the subject's owner." />
        )}
        {operation === 'snooze' && (
          <Input
            label="Until"
            name="until"
            type="date"
            required
            min={addDays(today, 1)}
            defaultValue={addDays(today, 7)}
            hint="It opens sooner if it gets worse."
          />
        )}
        {operation === 'snooze' ? (
          <TextArea label="Reason" name="reason" required />
        ) : (
          <TextArea
            label="Note"
            name="note"
            hint={
              operation === 'resolve' && 'While its condition holds, it opens again only if it gets worse.'
            }
          />
        )}
      </Form>
    </Dialog>
  );
}

/** What can be done to all of these alerts. */
export function AlertOperations({ alerts, onDone, shortcut }: Props & { readonly shortcut?: boolean }) {
  const [asking, setAsking] = useState<Asking>();
  const atOnce = useChange(([operation, to]: [string, readonly AlertJson[]]) =>
    operate(to, operation).then(onDone),
  );
  const unresolved = alerts.every(({ status }) => status !== 'resolved');
  const open = alerts.filter(({ status }) => status === 'open');
  const handled = alerts.filter(({ status, holds }) => holds && status !== 'open');
  return (
    <div className="stack tight">
      <div className="row">
        {open.length > 0 && (
          <button
            type="button"
            className="primary"
            data-keys={shortcut && 'a'}
            disabled={atOnce.isPending}
            onClick={() => atOnce.mutate(['acknowledge', open])}
          >
            Acknowledge
          </button>
        )}
        {unresolved &&
          (['assign', 'snooze', 'resolve'] as const).map((operation) => (
            <button key={operation} type="button" onClick={() => setAsking(operation)}>
              {label(operation)}…
            </button>
          ))}
        {handled.length > 0 && (
          <button
            type="button"
            disabled={atOnce.isPending}
            onClick={() => atOnce.mutate(['reopen', handled])}
          >
            Reopen
          </button>
        )}
      </div>
      <Refusal error={atOnce.error} />
      {asking && (
        <OperationDialog
          alerts={alerts}
          operation={asking}
          onDone={onDone}
          onClose={() => setAsking(undefined)}
        />
      )}
    </div>
  );
}
