import type { AlertJson } from '@notchwatch/api';
import { use } from 'react';
import { Arrivals } from '../shell/live.ts';
import { label } from '../ui/words.ts';

export function AlertStatus({ alert: { id, status, snoozedUntil, mutedBy } }: { readonly alert: AlertJson }) {
  const arrived = use(Arrivals).has(id) && status === 'open';
  return (
    <>
      {arrived ? (
        <span className="tag new">New</span>
      ) : snoozedUntil ? (
        `Snoozed to ${snoozedUntil}`
      ) : (
        label(status)
      )}{' '}
      {mutedBy && status !== 'resolved' && (
        <small title={`Muted by the ${label(mutedBy).toLowerCase()} alert`}>Muted</small>
      )}
    </>
  );
}
