import {
  createContext,
  useContext,
  useEffect,
  useId,
  useRef,
  useState,
  type ComponentProps,
  type ReactNode,
} from 'react';
import { useChange } from '../api/queries.ts';
import { FieldFaults } from './faults.ts';
import { invalidFields, NO_FAULTS, refusedFields } from './place-faults.ts';
import { Notice, Refusal } from './states.tsx';
import { label as wordsFor, plural } from './words.ts';

/** A value that is shown as it is, or a value and its words. */
export type Option = string | readonly [value: string, words: string];

/** Codes such as "scorecard-drift" as options, after one for no choice if `none` names it. */
export const choices = (codes: readonly string[], none?: string): Option[] => [
  ...(none === undefined ? [] : [['', none] as const]),
  ...codes.map((code) => [code, wordsFor(code)] as const),
];

export function Options({
  options,
  including,
}: {
  readonly options: readonly Option[];
  readonly including?: string;
}) {
  const pairs = options.map((option) => (typeof option === 'string' ? ([option, option] as const) : option));
  if (including && !pairs.some(([value]) => value === including)) pairs.push([including, including]);
  return pairs.map(([value, words]) => (
    <option key={value} value={value}>
      {words}
    </option>
  ));
}

interface Labelled {
  readonly label: string;
  readonly hint?: ReactNode;
}

const Faults = createContext(NO_FAULTS);

function Field({
  label,
  hint,
  children,
}: Labelled & {
  readonly children: (ids: { id: string; 'aria-describedby'?: string; 'aria-invalid'?: true }) => ReactNode;
}) {
  const id = useId();
  const fault = useContext(Faults).byId[id];
  const described = [fault && `${id}-fault`, hint && `${id}-hint`].filter(Boolean).join(' ');
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': described || undefined, 'aria-invalid': fault ? true : undefined })}
      {fault && (
        <small id={`${id}-fault`} className="fault">
          {fault}
        </small>
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export const Input = ({ label, hint, ...input }: Labelled & ComponentProps<'input'>) => (
  <Field label={label} hint={hint}>
    {(ids) => <input autoComplete="off" {...ids} {...input} />}
  </Field>
);

export const TextArea = ({ label, hint, ...area }: Labelled & ComponentProps<'textarea'>) => (
  <Field label={label} hint={hint}>
    {(ids) => <textarea rows={3} maxLength={4000} {...ids} {...area} />}
  </Field>
);

export const Select = ({
  label,
  hint,
  options,
  ...select
}: Labelled & ComponentProps<'select'> & { readonly options: readonly Option[] }) => (
  <Field label={label} hint={hint}>
    {(ids) => (
      <select {...ids} {...select}>
        <Options options={options} />
      </select>
    )}
  </Field>
);

export const Checkbox = ({ label, ...input }: { readonly label: string } & ComponentProps<'input'>) => (
  <label className="check">
    <input type="checkbox" {...input} /> {label}
  </label>
);

/** A form's fields by name. One that was left empty is absent. */
export type Entries = Readonly<Partial<Record<string, string>>>;

export const entriesOf = (form: HTMLFormElement): Entries =>
  Object.fromEntries(
    [...new FormData(form)].flatMap(([name, value]) =>
      typeof value === 'string' && value.trim() ? [[name, value]] : [],
    ),
  );

export interface FormProps<Answer> {
  /** The words on its button. */
  readonly submit: string;
  /** It is not the main thing to do on its page. */
  readonly quiet?: boolean;
  readonly action: (entries: Entries) => Promise<Answer>;
  readonly onDone?: (answer: Answer, form: HTMLFormElement) => void;
  readonly onCancel?: () => void;
  readonly children?: ReactNode;
}

/** Sends its fields once, and keeps them if they are refused, with each fault under its field. */
export function Form<Answer>({ submit, quiet, action, onDone, onCancel, children }: FormProps<Answer>) {
  const [faults, setFaults] = useState(NO_FAULTS);
  const change = useChange(async (form: HTMLFormElement) => {
    try {
      const answer = await action(entriesOf(form));
      onDone?.(answer, form);
    } catch (error) {
      if (!(error instanceof FieldFaults)) throw error;
      setFaults(refusedFields(form, error));
    }
  });
  const marked = Object.keys(faults.byId).length;
  return (
    <form
      className="form"
      noValidate
      onChange={({ target }) => {
        const { [target.id]: mended, ...byId } = faults.byId;
        if (mended || faults.others.length > 0) setFaults({ byId, others: [] });
      }}
      onSubmit={(event) => {
        event.preventDefault();
        if (change.isPending) return;
        const invalid = invalidFields(event.currentTarget);
        setFaults(invalid ?? NO_FAULTS);
        if (invalid) change.reset();
        else change.mutate(event.currentTarget);
      }}
    >
      <Faults value={faults}>{children}</Faults>
      <footer className="stack tight">
        {marked + faults.others.length > 0 && (
          <Notice tone="critical">
            {[
              ...faults.others,
              ...(marked > 0 ? [`Nothing was saved. Correct ${plural(marked, 'marked field')}.`] : []),
            ].join('\n')}
          </Notice>
        )}
        <Refusal error={change.error} />{' '}
        <div className="row">
          <button className={quiet ? undefined : 'primary'} aria-disabled={change.isPending}>
            {submit}
          </button>
          {onCancel && (
            <button type="button" onClick={onCancel}>
              Cancel
            </button>
          )}
        </div>
      </footer>
    </form>
  );
}

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  readonly wide?: boolean;
  readonly children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside it, and Escape closes it. */
export function Dialog({ title, onClose, wide, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    return () => {
      if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
    };
  }, []);
  return (
    <dialog
      ref={dialog}
      className={wide ? 'wide' : undefined}
      aria-labelledby={id}
      onClose={onClose}
      onClick={(event) => event.stopPropagation()}
    >
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

interface DialogButtonProps {
  readonly label: string;
  readonly title?: string;
  readonly primary?: boolean;
  readonly wide?: boolean;
  readonly children: (close: () => void) => ReactNode;
}

export function DialogButton({ label, title = label, primary, wide, children }: DialogButtonProps) {
  const [open, setOpen] = useState(false);
  const close = () => setOpen(false);
  return (
    <>
      <button type="button" className={primary ? 'primary' : undefined} onClick={() => setOpen(true)}>
        {label}
      </button>
      {open && (
        <Dialog title={title} wide={wide} onClose={close}>
          {children(close)}
        </Dialog>
      )}
    </>
  );
}

/** A button that opens a form in a dialog. */
export function FormButton<Answer>({
  label,
  title,
  primary,
  wide,
  onDone,
  ...form
}: Omit<DialogButtonProps, 'children'> & FormProps<Answer>) {
  return (
    <DialogButton label={label} title={title} primary={primary} wide={wide}>
      {(close) => (
        <Form
          {...form}
          onCancel={close}
          onDone={(answer, element) => {
            close();
            onDone?.(answer, element);
          }}
        />
      )}
    </DialogButton>
  );
}
