import { Dialog, TextArea } from '../ui/form.tsx';

export interface Secret {
  readonly title: string;
  readonly text: string;
  readonly hint: string;
}

/** Something that the server shows only once. */
export const SecretDialog = ({
  secret,
  onClose,
}: {
  readonly secret: Secret;
  readonly onClose: () => void;
}) => (
  <Dialog title={secret.title} onClose={onClose}>
    <form method="dialog" className="form">
      <TextArea
        label="Copy it now: it is not shown again"
        readOnly
        value={secret.text}
        hint={secret.hint}
        onFocus={({ target }) => target.select()}
      />
      <div className="row">
        <button>Close</button>
      </div>
    </form>
  </Dialog>
);
