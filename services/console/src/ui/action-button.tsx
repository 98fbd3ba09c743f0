import { useChange } from '../api/queries.ts';
import { Dialog } from './form.tsx';
import { Notice } from './states.tsx';

/** A change that needs no form. */
export function ActionButton({
  label,
  action,
}: {
  readonly label: string;
  readonly action: () => Promise<unknown>;
}) {
  const change = useChange(action);
  return (
    <>
      <button type="button" disabled={change.isPending} onClick={() => change.mutate()}>
        {label}
      </button>
      {change.error && (
        <Dialog title="Nothing was changed" onClose={change.reset}>
          <form method="dialog" className="form">
            <Notice tone="critical">{change.error.message}</Notice>
            <div className="row">
              <button>Close</button>
            </div>
          </form>
        </Dialog>
      )}
    </>
  );
}
