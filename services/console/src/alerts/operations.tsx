import { useState } from 'react';
import { useSeen } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { Checkbox, Dialog, Form, Input, TextArea } from '../ui/form.tsx';
import { OwnerInput } from '../ui/owner-input.tsx';
import { addDays, count, label, plural } from '../ui/words.ts';
import type { Member } from './rows.ts';
import type { Triage } from './triage.ts';

interface Props {
  readonly alerts: readonly Member[];
  readonly triage: Triage;
  /** What a form says of them. */
  readonly about?: string;
  readonly onDone?: () => void;
}

type Asking = 'assign' | 'snooze' | 'resolve';

function OperationDialog({
  alerts,
  triage,
  about,
  operation,
  onDone,
  onClose,
}: Props & { readonly operation: Asking; readonly onClose: () => void }) {
  const { today } = useSession();
  const asSeen = useSeen(alerts);
  return (
    <Dialog
      title={`${label(operation)} ${alerts.length === 1 ? 'the alert' : plural(alerts.length, 'alert')}`}
      onClose={onClose}
    >
      <Form
        submit={label(operation)}
        action={(entries) =>
          asSeen((seen) =>
            triage.fromForm(operation, seen, operation === 'assign' ? { owner: null, ...entries } : entries),
          )
        }
        onDone={() => (onClose(), onDone?.())}
        onCancel={onClose}
      >
        {about && <p className="muted">{about}</p>}
        {operation === 'assign' && (
          <OwnerInput label="To" hint="Empty hands it back to the subject's owner." />
        )}
        {operation === 'snooze' ? (
          <>
            <TextArea label="Reason" name="reason" required />
            <Input
              label="Until"
              name="until"
              type="date"
              required
              min={addDays(today, 1)}
              defaultValue={addDays(today, 7)}
              hint="It opens sooner if it gets worse."
            />
          </>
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

const ofOthers = (alerts: readonly Member[], name: string): Member[] =>
  alerts.filter(({ owner }) => owner && owner.toLowerCase() !== name.toLowerCase());

/** Asks before alerts are taken from their owners. */
function TakeDialog({ alerts, triage, onDone, onClose }: Props & { readonly onClose: () => void }) {
  const { name } = useSession();
  const asSeen = useSeen(alerts);
  const theirs = ofOthers(alerts, name);
  const owners = [...new Set(theirs.map(({ owner }) => owner))].join(', ');
  const isMixed = theirs.length < alerts.length;
  return (
    <Dialog title={`Take ${plural(theirs.length, 'alert')} from ${owners}?`} onClose={onClose}>
      <Form
        submit="Take"
        action={({ leave }) =>
          asSeen((seen) => {
            const left = leave ? ofOthers(seen, name) : [];
            return triage.fromForm(
              'assign',
              seen.filter((alert) => !left.includes(alert)),
              { owner: name },
            );
          })
        }
        onDone={() => (onClose(), onDone?.())}
        onCancel={onClose}
      >
        {isMixed && (
          <Checkbox
            name="leave"
            label={`Leave theirs, and take only the other ${count(alerts.length - theirs.length)}`}
          />
        )}
      </Form>
    </Dialog>
  );
}

interface KeyButtonProps {
  readonly keys?: string;
  readonly primary?: boolean;
  readonly onClick: () => void;
  readonly children: string;
}

/** A button that shows the key which presses it. */
export const KeyButton = ({ keys, primary, onClick, children }: KeyButtonProps) => (
  <button
    type="button"
    className={primary ? 'primary' : undefined}
    data-keys={keys}
    aria-keyshortcuts={keys}
    onClick={onClick}
  >
    {children} {keys && <kbd aria-hidden>{keys}</kbd>}
  </button>
);

const ASKING = [
  ['snooze', 's'],
  ['resolve', 'd'],
  ['assign', 'o'],
] as const;

/** What can be done to all of these alerts. Only one set on the page is `keyed`. */
export function AlertOperations({ keyed, ...props }: Props & { readonly keyed: boolean }) {
  const { alerts, triage, onDone } = props;
  const { name } = useSession();
  const [asking, setAsking] = useState<Asking | 'take'>();
  const unresolved = alerts.filter(({ status }) => status !== 'resolved');
  const open = alerts.filter(({ status }) => status === 'open');
  const handled = alerts.filter(({ status, holds }) => holds && status !== 'open');
  const key = (keys: string) => (keyed ? keys : undefined);
  const atOnce =
    (...change: Parameters<Triage['atOnce']>) =>
    () => (triage.atOnce(...change), onDone?.());
  return (
    <div className="row">
      {open.length > 0 && (
        <KeyButton primary keys={key('a')} onClick={atOnce('acknowledge', open)}>
          {open.length > 1 ? `Acknowledge ${count(open.length)}` : 'Acknowledge'}
        </KeyButton>
      )}
      {unresolved.length > 0 && (
        <>
          {ASKING.map(([operation, keys]) => (
            <KeyButton key={operation} keys={key(keys)} onClick={() => setAsking(operation)}>
              {`${label(operation)}…`}
            </KeyButton>
          ))}
          <KeyButton
            keys={key('m')}
            onClick={
              ofOthers(unresolved, name).length > 0
                ? () => setAsking('take')
                : atOnce('assign', unresolved, { owner: name })
            }
          >
            Take
          </KeyButton>
        </>
      )}
      {handled.length > 0 && <KeyButton onClick={atOnce('reopen', handled)}>Reopen</KeyButton>}
      {asking === 'take' && (
        <TakeDialog {...props} alerts={unresolved} onClose={() => setAsking(undefined)} />
      )}
      {asking && asking !== 'take' && (
        <OperationDialog
          {...props}
          alerts={unresolved}
          operation={asking}
          onClose={() => setAsking(undefined)}
        />
      )}
    </div>
  );
}
