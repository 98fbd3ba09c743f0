import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { createBrowserRouter, Navigate } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { ApiError, hasStatus } from './api/client.ts';
import { LIVE, REREAD_MS } from './api/queries.ts';
import { Fault, NotFound, Permitted } from './shell/dead-ends.tsx';
import { SESSION_KEY } from './shell/session.ts';
import { Shell } from './shell/shell.tsx';
import { linkCode, redeemLink, SignedIn } from './shell/sign-in.tsx';
import { PAGES } from './site.tsx';
import './styles/index.css';

/** The session may have ended, or been replaced in another tab, or the role changed. */
function checkSession(error: Error): void {
  if (hasStatus(error, 401) || hasStatus(error, 403))
    void client.invalidateQueries({ queryKey: SESSION_KEY }, { cancelRefetch: false });
}

const client = new QueryClient({
  queryCache: new QueryCache({ onError: checkSession }),
  mutationCache: new MutationCache({ onError: checkSession }),
  defaultOptions: {
    // The server may be on this very machine, so being offline is no reason to wait.
    queries: {
      networkMode: 'always',
      retry: (failures, error) =>
        failures < 1 && !(error instanceof ApiError && error.status >= 400 && error.status < 500),
    },
    mutations: { networkMode: 'always' },
  },
});
client.setQueryDefaults([LIVE], { refetchInterval: REREAD_MS });

// A link pasted into a tab that is already open changes only the fragment.
window.addEventListener('hashchange', () => linkCode() && location.reload());
// A file that misses the drop zone would otherwise replace the console.
for (const type of ['dragover', 'drop'] as const)
  window.addEventListener(
    type,
    (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault(),
  );

const linkRefusal = await redeemLink();
const router = createBrowserRouter([
  {
    element: (
      <SignedIn linkRefusal={linkRefusal}>
        <Shell pages={PAGES} />
      </SignedIn>
    ),
    errorElement: <Fault />,
    children: [
      { index: true, element: <Navigate to="/alerts" replace /> },
      ...PAGES.map(({ path, element, needs }) => ({
        path,
        element: <Permitted needs={needs}>{element}</Permitted>,
        errorElement: <Fault />,
      })),
      { path: '*', element: <NotFound /> },
    ],
  },
]);

createRoot(document.getElementById('console') ?? document.body).render(
  <QueryClientProvider client={client}>
    <RouterProvider router={router} />
  </QueryClientProvider>,
);
