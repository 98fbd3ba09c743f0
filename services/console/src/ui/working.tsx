import type { ProgressJson } from '@notchwatch/api';
import { useEffect, useState } from 'react';
import { get, path } from '../api/client.ts';
import { count } from './words.ts';

const LOOK_MS = 1000;

/** `crypto.randomUUID` is missing from a page that is served over plain HTTP. */
export const newProgressKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** After a second: how long an answer has been waited for, and the server's count if it was asked under a key. */
export function Working({ progress }: { readonly progress?: string }) {
  const [seconds, setSeconds] = useState(0);
  const [counted, setCounted] = useState<ProgressJson>();
  useEffect(() => {
    const [began, gone] = [Date.now(), new AbortController()];
    let looking = false;
    const timer = setInterval(() => {
      setSeconds(Math.round((Date.now() - began) / 1000));
      if (!progress || looking) return;
      looking = true;
      get<ProgressJson>(path`/progress/${progress}`, undefined, gone.signal)
        .then((answer) => answer.total > 0 && setCounted(answer))
        // The question itself reports any failure.
        .catch(() => {})
        .finally(() => (looking = false));
    }, LOOK_MS);
    return () => {
      clearInterval(timer);
      gone.abort();
    };
  }, [progress]);
  if (seconds === 0) return null;
  return (
    <div className="working">
      <progress aria-label="Progress" value={counted?.done} max={counted?.total} />
      {/* A screen reader would otherwise read it out each second. */}
      <span aria-hidden="true">
        {counted && `${count(counted.done)} of ${count(counted.total)} ${counted.unit}, `}
        {seconds} s
      </span>
    </div>
  );
}
