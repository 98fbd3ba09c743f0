import type { ReactNode } from 'react';
import { FieldControl } from '../inputs/field-control.tsx';
import type { InputField } from '../inputs/values.ts';
import { listAt, put, textAt, withText } from './draft.ts';
import { limitOf, METRIC, metricOf, moreOfTrigger, STEP, TRIGGER } from './term-fields.ts';

export interface Editing {
  readonly draft: unknown;
  readonly onChange: (draft: unknown) => void;
}

type Path = readonly string[];

export const under = (at: Path, field: InputField): InputField => ({
  ...field,
  path: [...at, ...field.path],
});

interface FieldsProps extends Editing {
  readonly fields: readonly InputField[];
  readonly at?: Path;
  /** Controls that come first. */
  readonly children?: ReactNode;
}

export function Fields({ fields, at = [], draft, onChange, children }: FieldsProps) {
  return (
    <div className="fields">
      {children}
      {fields.map((one) => {
        const field = under(at, one);
        return (
          <FieldControl
            key={one.path.join()}
            field={field}
            text={textAt(draft, field)}
            onText={(text) => onChange(withText(draft, field, text))}
          />
        );
      })}
    </div>
  );
}

/** Fields that are folded away, with a count of those that are filled. */
export function Fold({
  title,
  more,
  ...props
}: FieldsProps & { readonly title: string; readonly more?: ReactNode }) {
  const given = props.fields.filter((field) => textAt(props.draft, under(props.at ?? [], field))).length;
  return (
    <details className="fold">
      <summary>
        {title}
        {given > 0 && ` (${given} given)`}
      </summary>
      <div className="stack tight">
        <Fields {...props} />
        {more}
      </div>
    </details>
  );
}

interface ItemsProps extends Editing {
  readonly at: Path;
  readonly noun: string;
  /** Their order matters, as that of classes does. */
  readonly ranked?: boolean;
  readonly children: (at: Path) => ReactNode;
}

/** A list in the terms. An item keeps what the form does not show, wherever it is moved. */
export function Items({ at, noun, ranked, draft, onChange, children }: ItemsProps) {
  const items = listAt(draft, at);
  const change = (next: readonly unknown[]) => onChange(put(draft, at, next));
  const word = noun.toLowerCase();
  return (
    <div className="stack tight">
      {items.map((item, index) => (
        <fieldset key={index} className="item" aria-label={`${noun} ${index + 1}`}>
          <div className="row">
            <strong>
              {noun} {index + 1}
            </strong>
            <span className="row push">
              {ranked && index > 0 && (
                <button
                  type="button"
                  className="link"
                  onClick={() => change(items.toSpliced(index - 1, 2, item, items[index - 1]))}
                >
                  Move up
                </button>
              )}
              <button type="button" className="link" onClick={() => change(items.toSpliced(index, 1))}>
                Remove this {word}
              </button>
            </span>
          </div>
          {children([...at, String(index)])}
        </fieldset>
      ))}
      <div>
        <button type="button" onClick={() => change([...items, {}])}>
          Add {/^[aeiou]/.test(word) ? 'an' : 'a'} {word}
        </button>
      </div>
    </div>
  );
}

export function TriggerFields({
  at,
  trancheIds,
  ...editing
}: Editing & { readonly at: Path; readonly trancheIds: readonly string[] }) {
  const { draft, onChange } = editing;
  const measure = under(at, METRIC);
  const metric = textAt(draft, measure);
  const schedule = [...at, 'schedule'];
  const steps = listAt(draft, schedule);

  /** 5 as a percentage is not 5 as a ratio, so a change of unit empties the limits. */
  function choose(next: string): void {
    const limits = [at, ...steps.map((_, index) => [...schedule, String(index)])];
    const stale = metricOf(next)?.[2] === metricOf(metric)?.[2] ? [] : limits;
    onChange(
      stale.reduce((rest, part) => put(rest, [...part, 'limit'], undefined), withText(draft, measure, next)),
    );
  }
  return (
    <>
      <Fields {...editing} at={at} fields={[limitOf(metric), ...TRIGGER]}>
        <FieldControl field={measure} text={metric} onText={choose} />
      </Fields>
      <Fold
        {...editing}
        at={at}
        title={`How it is tested${steps.length > 0 ? ', and its later limits' : ''}`}
        fields={moreOfTrigger(trancheIds)}
        more={
          <Items {...editing} at={schedule} noun="Later limit">
            {(step) => <Fields {...editing} at={step} fields={[...STEP, limitOf(metric)]} />}
          </Items>
        }
      />
    </>
  );
}
