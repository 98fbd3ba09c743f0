import { useState } from 'react';
import { count } from './words.ts';

const MORE_ROWS = 50;

/** The first few of some rows, and a control that shows more. */
export function useFirst<Row>(rows: readonly Row[], first = 8) {
  const [shown, setShown] = useState(first);
  const more = rows.length > shown && (
    <>
      {count(shown)} of {count(rows.length)}
      <button type="button" className="link" onClick={() => setShown(shown + MORE_ROWS)}>
        Show more
      </button>
    </>
  );
  return [rows.slice(0, shown), more] as const;
}
