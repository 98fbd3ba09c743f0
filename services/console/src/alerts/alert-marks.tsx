import type { AlertJson } from '@notchwatch/api';
import { label } from '../ui/words.ts';

export const AlertStatus = ({ alert: { status, snoozedUntil, mutedBy } }: { readonly alert: AlertJson }) => (
  <>
    {snoozedUntil ? `Snoozed to ${snoozedUntil}` : label(status)}{' '}
    {mutedBy && status !== 'resolved' && (
      <small title={`Muted by the ${label(mutedBy).toLowerCase()} alert`}>Muted</small>
    )}
  </>
);
