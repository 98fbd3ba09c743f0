import type { AuditEntryJson } from '@notchwatch/api';
import { useQueryClient } from '@tanstack/react-query';
import { createContext, useEffect, useState } from 'react';
import { API } from '../api/client.ts';
import { LIVE } from '../api/queries.ts';
import { SESSION_KEY } from './session.ts';

/** The ids of the alerts that have opened, opened again or worsened while this window watched. */
export const Arrivals = createContext<ReadonlySet<string>>(new Set());

/** A burst of entries is one reading of what is in view. */
const GATHER_MS = 250;
/** While a burst lasts, a window rests for longer than it reads, and leaves the server to its rescoring. */
const REST_RATIO = 3;
const LONGEST_REST_MS = 5000;
const RECONNECT_MS = 3000;
const MOST_ARRIVALS = 1000;
const ARRIVING = ['alert.opened', 'alert.reopened', 'alert.worsened'];

/** Follows the audit trail, and reads again whatever is in view when it grows. */
export function useLiveFeed() {
  const client = useQueryClient();
  const [connected, setConnected] = useState(false);
  const [arrivals, setArrivals] = useState<ReadonlySet<string>>(new Set());

  useEffect(() => {
    let stream: EventSource | undefined;
    let reconnection: number | undefined;
    let [reading, behind] = [false, false];
    const opened: string[] = [];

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
        const fresh = opened.splice(0);
        if (fresh.length > 0) setArrivals((earlier) => new Set([...earlier, ...fresh].slice(-MOST_ARRIVALS)));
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
        const { type, alertId } = JSON.parse(data) as AuditEntryJson;
        if (alertId && ARRIVING.includes(type)) opened.push(alertId);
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

  return { connected, arrivals };
}
