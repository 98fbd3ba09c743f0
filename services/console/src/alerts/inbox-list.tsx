import { Fragment, useEffect, useRef, type KeyboardEvent } from 'react';
import { useSession } from '../shell/session.ts';
import { Icon, Tag, toneOf } from '../ui/marks.tsx';
import { Refusal } from '../ui/states.tsx';
import { ageOf, count, label, plural, timeOf } from '../ui/words.ts';
import { AlertStatus } from './alert-marks.tsx';
import type { Row, Rows } from './rows.ts';
import type { Selection } from './selection.tsx';
import type { Triage } from './triage.ts';

/** A cause that reaches several subjects goes by its own name, and any other row by its subject's. */
export const titleOf = ({ subjects, title, lead }: Row): string =>
  (subjects > 1 && title) || (lead.subjectName ?? lead.subjectId);

export function ownersOf({ owners, unassigned }: Row): string {
  const named = owners.length > 1 ? plural(owners.length, 'owner') : owners[0];
  return named ? named + (unassigned > 0 ? `, ${count(unassigned)} unassigned` : '') : 'Unassigned';
}

/** "Scorecard drift, covenant breach": every kind is named, so that none hides behind the most serious. */
function kindsOf({ lead, kinds, alerts }: Row): string {
  const others = kinds.filter((kind) => kind !== lead.kind).map((kind) => label(kind).toLowerCase());
  return [label(lead.kind), ...others].join(', ') + (alerts > kinds.length ? ` (${count(alerts)})` : '');
}

interface Props {
  readonly rows: Rows;
  readonly selection: Selection;
  readonly triage: Triage;
  /** An alert is shown beside the list. */
  readonly isReading: boolean;
}

function InboxRow({ row, rows, selection, triage, isReading }: Props & { readonly row: Row }) {
  const { may } = useSession();
  const { lead, subjects, alerts, nested, members } = row;
  const isCursor = rows.cursor?.id === row.id;
  const isMarked = isCursor && isReading;
  const isOpened = !nested && rows.opened === row.cause;
  const opens = !nested && (subjects > 1 || isOpened);
  const classes = [
    nested && 'nested',
    isCursor && 'cursor',
    isMarked && 'chosen',
    row.new > 0 && 'unread',
    (triage.isLeaving(row) || lead.mutedBy || members.every(({ status }) => status !== 'open')) && 'quiet',
  ];
  return (
    <li className={classes.filter(Boolean).join(' ')}>
      {may.act && (
        <input
          type="checkbox"
          tabIndex={-1}
          aria-label={`Select ${titleOf(row)}`}
          data-keys={isCursor ? 'x' : undefined}
          checked={selection.has(members)}
          onChange={({ target }) => selection.tick(members, target.checked)}
        />
      )}
      <button
        type="button"
        tabIndex={isCursor || (!rows.cursor && row === rows.rows[0]) ? 0 : -1}
        aria-current={isMarked}
        aria-expanded={opens ? isOpened : undefined}
        onClick={() => {
          triage.go(row);
          if (opens) rows.open(isOpened ? undefined : row.cause);
        }}
      >
        <span className="line">
          <Icon tone={toneOf(lead.severity)} />
          <span className="unseen">{label(lead.severity)}:</span>
          <strong>{titleOf(row)}</strong>
          {row.new > 0 && (
            <span className="tag new">{row.new < alerts ? `${count(row.new)} new` : 'New'}</span>
          )}
          {opens && <Tag>{plural(subjects, 'subject')}</Tag>}
          <small className="owners">
            {members.every(({ status }) => status === lead.status && status !== 'open') && (
              <>
                <AlertStatus alert={lead} /> ·{' '}
              </>
            )}
            {ownersOf(row)}
          </small>
          <small title={`Opened ${timeOf(row.openedAt)}`}>{ageOf(row.openedAt)}</small>
        </span>
        <span className="told">
          <span>{kindsOf(row)}</span> {subjects > 1 && `${lead.subjectName ?? lead.subjectId}: `}
          {lead.summary}
        </span>
      </button>
    </li>
  );
}

export function InboxList(props: Props) {
  const { rows, isReading, triage } = props;
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => {
    const row = list.current?.querySelector<HTMLElement>('.cursor > button');
    if (!document.activeElement?.matches('input[type=search], textarea, select'))
      row?.focus({ preventScroll: true });
    row?.scrollIntoView({ block: 'nearest' });
  }, [rows.cursor?.id, isReading]);

  function press(event: KeyboardEvent): void {
    const cause = rows.rows.find(({ id }) => id === rows.cursor?.cause);
    const moves: Partial<Record<string, () => unknown>> = {
      ArrowDown: () => triage.step(1),
      ArrowUp: () => triage.step(-1),
      ArrowRight: () => cause && cause.subjects > 1 && rows.open(cause.key),
      ArrowLeft: () => cause && cause.key === rows.opened && (triage.go(cause), rows.open(undefined)),
    };
    const move = event.altKey || event.metaKey || event.ctrlKey ? undefined : moves[event.key];
    if (move) event.preventDefault();
    move?.();
  }
  return (
    <ul className="inbox-rows" aria-label="Alerts by cause" ref={list} onKeyDown={press}>
      {rows.rows.map((row, at) => (
        <Fragment key={row.id}>
          <InboxRow row={row} {...props} />
          {row.cause === rows.opened && !rows.rows[at + 1]?.nested && (rows.showMore || rows.error) && (
            <li className="nested more">
              <Refusal error={rows.error} />
              {rows.showMore && (
                <button type="button" className="link" onClick={rows.showMore}>
                  Show more subjects
                </button>
              )}
            </li>
          )}
        </Fragment>
      ))}
    </ul>
  );
}
