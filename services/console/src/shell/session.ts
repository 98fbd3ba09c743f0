import type { SessionJson } from '@notchwatch/api';
import { createContext, use } from 'react';

export const SESSION_KEY = ['session'];

export const SessionContext = createContext<SessionJson | null>(null);

export type Permission = 'read' | 'ingest' | 'act' | 'administer';

/** Who is signed in, and which controls to offer them. The server decides what they may do. */
export function useSession(): SessionJson & { readonly may: Readonly<Record<Permission, boolean>> } {
  const session = use(SessionContext);
  if (!session) throw new Error('Nobody is signed in.');
  const administer = session.role === 'admin';
  const act = administer || session.role === 'analyst';
  return { ...session, may: { read: true, ingest: act, act, administer } };
}
