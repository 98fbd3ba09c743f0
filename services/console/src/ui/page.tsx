import { useEffect, useId, type ReactNode } from 'react';

interface PageProps {
  readonly title: string;
  /** Under the title. */
  readonly about?: ReactNode;
  /** Controls, at the right of the title. */
  readonly actions?: ReactNode;
  readonly children?: ReactNode;
}

export function Page({ title, about, actions, children }: PageProps) {
  useEffect(() => void (document.title = `${title} · notchwatch`), [title]);
  return (
    <div className="page">
      <header className="page-head">
        <div>
          <h1>{title}</h1>
          {about && <div className="muted">{about}</div>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

interface PanelProps {
  readonly title: string;
  /** At the right of the title: a reference, or a control. */
  readonly aside?: ReactNode;
  readonly note?: ReactNode;
  readonly children?: ReactNode;
}

/** A table goes in as it is; anything else, inside `<div className="padded">`. */
export function Panel({ title, aside, note, children }: PanelProps) {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        {aside && <div className="row muted">{aside}</div>}
      </header>
      {children}
      {note && <p className="panel-note">{note}</p>}
    </section>
  );
}

export type Fact = readonly [name: string, value: ReactNode];

/** Names and values. One with no value is left out. `figures` sets them side by side, in large type. */
export function Facts({ facts, figures }: { readonly facts: readonly Fact[]; readonly figures?: boolean }) {
  return (
    <dl className={figures ? 'figures' : 'facts'}>
      {facts
        .filter(([, value]) => value === 0 || Boolean(value))
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
