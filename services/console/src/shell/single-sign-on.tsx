import { useMutation, useQuery } from '@tanstack/react-query';
import { get, post, send } from '../api/client.ts';
import { Notice } from '../ui/states.tsx';

const RETURN_PATH = '/signed-in';
/** Holds the page that was asked for, while the browser is at the provider. */
const WANTED = 'notchwatch.wanted';

async function begin(): Promise<void> {
  const { url } = await post<{ url: string }>('/session/sso');
  sessionStorage.setItem(WANTED, location.href);
  location.assign(url);
}

/** Signs in with what the provider sent the browser back with, if it did. */
export async function finishSingleSignOn(): Promise<void> {
  if (location.pathname !== RETURN_PATH) return;
  const query = location.search;
  history.replaceState(null, '', sessionStorage.getItem(WANTED) ?? '/');
  sessionStorage.removeItem(WANTED);
  if (query) await send('PUT', '/session/sso', { query });
}

export function SingleSignOn() {
  const { data } = useQuery({
    queryKey: ['sso'],
    queryFn: () => get<{ available: boolean }>('/session/sso'),
  });
  const leaving = useMutation({ mutationFn: begin });
  if (!data?.available) return null;
  return (
    <>
      {leaving.error && <Notice tone="critical">{leaving.error.message}</Notice>}
      <button type="button" className="primary" disabled={leaving.isPending} onClick={() => leaving.mutate()}>
        Use single sign-on
      </button>
      <small>Or, with a notchwatch password:</small>
    </>
  );
}
