import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { hasStatus } from '../api/client.ts';
import { Icon, type Tone } from './marks.tsx';
import { Working } from './working.tsx';

export function Notice({ tone = 'info', children }: { readonly tone?: Tone; readonly children: ReactNode }) {
  return (
    <div className={`notice ${tone}`} role={tone === 'critical' ? 'alert' : 'status'}>
      <Icon tone={tone} />
      <div>{children}</div>
    </div>
  );
}

/** Why a change was refused. */
export function Refusal({ error }: { readonly error: Error | null }) {
  if (!error) return null;
  return (
    <Notice tone="critical">
      {error.message}
      {hasStatus(error, 409) && (
        <p>Nothing was saved. The page now shows the latest state, and what you typed is kept.</p>
      )}
    </Notice>
  );
}

export function Empty({ title, children }: { readonly title: string; readonly children?: ReactNode }) {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

interface LoadingProps {
  readonly children?: ReactNode;
  /** The key that the question was asked under. */
  readonly progress?: string;
}

export const Loading = ({ children = 'Loading…', progress }: LoadingProps) => (
  <div className="empty loading" role="status">
    {children}
    <Working key={progress} progress={progress} />
  </div>
);

interface LoadedProps<Data> extends Pick<LoadingProps, 'progress'> {
  readonly query: UseQueryResult<Data>;
  readonly children: (data: Data) => ReactNode;
}

/** The answer to a query once it has come; until then, that it is loading or why it failed. */
export function Loaded<Data>({ query, progress, children }: LoadedProps<Data>) {
  const { data, error, refetch } = query;
  return (
    <>
      {error && (
        <Notice tone="critical">
          {error.message} {data !== undefined && 'What is shown may be out of date. '}
          {!hasStatus(error, 404) && (
            <button type="button" className="link" onClick={() => void refetch()}>
              Try again
            </button>
          )}
        </Notice>
      )}
      {data === undefined ? !error && <Loading progress={progress} /> : children(data)}
    </>
  );
}
