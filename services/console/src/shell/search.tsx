import type { ObligorJson, ObligorsPageJson, SubjectJson } from '@notchwatch/api';
import { useEffect, useId, useState, type KeyboardEvent } from 'react';
import { useNavigate } from 'react-router';
import { path, withQuery } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { Dialog } from '../ui/form.tsx';
import { subjectPath } from '../ui/marks.tsx';
import { Refusal } from '../ui/states.tsx';

const MATCH_WAITING = 'Obligor, a match is waiting';

export function Search({ onClose }: { readonly onClose: () => void }) {
  const navigate = useNavigate();
  const id = useId();
  const [typed, setTyped] = useState('');
  const [chosen, setChosen] = useState(0);
  const [entered, setEntered] = useState(false);
  const search = typed.trim();
  const subjects = useList<SubjectJson>('/subjects', { search, limit: 7 }, search !== '');
  const obligors = useList<ObligorJson, ObligorsPageJson>('/obligors', { search, limit: 5 }, search !== '');
  const results = [
    ...(subjects.data?.items ?? []).map(({ subjectId, name }) => ({
      to: subjectPath(subjectId),
      name: name ?? subjectId,
      kind: subjectId,
    })),
    ...(obligors.data?.items ?? []).map(({ key, name, matchWaiting }) => ({
      to: path`/obligors/${key}`,
      name,
      kind: matchWaiting ? MATCH_WAITING : 'Obligor',
    })),
    ...(obligors.data?.others.slice(0, 3) ?? []).map(({ key, name, watched, matchWaiting }) => ({
      to: key ? path`/obligors/${key}` : withQuery('/obligors', { search: name }),
      name,
      kind: matchWaiting ? MATCH_WAITING : watched ? 'Obligor, named as a party' : 'Obligor, not held',
    })),
  ].filter(() => search);

  function open(at: number): void {
    if (!results[at]) return;
    onClose();
    void navigate(results[at].to);
  }
  // Enter waits for the answer to all that was typed: what is listed may still be that to fewer letters.
  const answered = (list: typeof subjects | typeof obligors) => !list.isPlaceholderData && !list.isLoading;
  const ready = answered(subjects) && (chosen < (subjects.data?.items.length ?? 0) || answered(obligors));
  useEffect(() => {
    if (!entered || !ready) return;
    setEntered(false);
    open(chosen);
  });

  function press(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || event.nativeEvent.isComposing) return;
    event.preventDefault();
    if (step !== 0) setChosen((chosen + step + results.length) % results.length || 0);
    else setEntered(true);
  }
  return (
    <Dialog title="Go to a subject or an obligor" onClose={onClose}>
      <input
        role="combobox"
        aria-label="Name or ID"
        aria-expanded={results.length > 0}
        aria-controls={id}
        aria-activedescendant={results[chosen] && `${id}-${chosen}`}
        placeholder="Name or ID"
        maxLength={200}
        value={typed}
        onChange={({ target }) => (setTyped(target.value), setChosen(0), setEntered(false))}
        onKeyDown={press}
      />
      <ul className="results" role="listbox" id={id} aria-label="Matches">
        {results.map(({ to, name, kind }, at) => (
          <li
            key={to}
            id={`${id}-${at}`}
            role="option"
            aria-selected={at === chosen}
            onClick={() => open(at)}
            onMouseMove={() => setChosen(at)}
          >
            {name} <small>{kind}</small>
          </li>
        ))}
      </ul>
      <Refusal error={subjects.error ?? obligors.error} />
      {search && results.length === 0 && (
        <p className="muted">
          {subjects.isFetching || obligors.isFetching
            ? 'Searching…'
            : 'No name, alias or identifier on record matches. It may be spelled another way.'}
        </p>
      )}
    </Dialog>
  );
}
