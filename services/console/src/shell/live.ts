import type { AuditEntryJson } from '@notchwatch/api';
import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { API } from '../api/client.ts';
import { LIVE } from '../api/queries.ts';
import { SESSION_KEY } from './session.ts';

/** A burst of entries is one reading of what is in view. */
const GATHER_MS = 250;
/** While a burst lasts, a window rests for longer than it reads, and leaves the server to its rescoring. */
const REST_RATIO = 3;
const LONGEST_REST_MS = 5000;
const RECONNECT_MS = 3000;

/** Follows the audit trail, and reads again whatever is in view when it grows. */
export function useLiveFeed() {
  const client = useQueryClient();
  const [connected, setConnected] = useState(false);

  useEffect(() => {
    let stream: EventSource | undefined;
    let reconnection: number | undefined;
    let [reading, behind] = [false, false];

    async function readAgain(): Promise<void> {
      behind = true;
      if (reading) return;
      // One reading at a time: cancelling each for the next would show nothing for as long as a burst lasts.
      let took = 0;
      for (reading = true; behind;) {
        await new Promise((resume) =>
          setTimeout(resume, Math.max(GATHER_MS, Math.min(took * REST_RATIO, LONGEST_REST_MS))),
        );
        const start = performance.now();
        behind = false;
        await client.invalidateQueries({ queryKey: [LIVE] });
        took = performance.now() - start;
      }
      reading = false;
    }

    function disconnect(): void {
      clearTimeout(reconnection);
      stream?.close();
    }

    function connect(): void {
      disconnect();
      // A browser allows six connections to one server, so a hidden tab gives its own up.
      if (document.hidden) return;
      stream = new EventSource(`${API}/stream`);
      stream.addEventListener('open', () => (setConnected(true), void readAgain()));
      stream.addEventListener('message', ({ data }: MessageEvent<string>) => {
        const { type } = JSON.parse(data) as AuditEntryJson;
        if (/^(settings|user)\./.test(type)) void client.invalidateQueries({ queryKey: SESSION_KEY });
        void readAgain();
      });
      stream.addEventListener('error', () => {
        setConnected(false);
        // The browser tries again by itself, unless it was refused.
        if (stream?.readyState !== EventSource.CLOSED) return;
        void client.invalidateQueries({ queryKey: SESSION_KEY });
        reconnection = window.setTimeout(connect, RECONNECT_MS);
      });
    }

    connect();
    document.addEventListener('visibilitychange', connect);
    return () => {
      document.removeEventListener('visibilitychange', connect);
      disconnect();
    };
  }, [client]);

  return { connected };
}
