import { Fragment, useState, type ReactNode } from 'react';
import { Link, NavLink, Outlet, ScrollRestoration } from 'react-router';
import { send, type Query } from '../api/client.ts';
import { useChange, useList } from '../api/queries.ts';
import { LiveMark, StatusBanner } from '../monitoring/banner.tsx';
import { useCurrentLinkInView } from '../ui/current-link.ts';
import { Dialog } from '../ui/form.tsx';
import { Facts } from '../ui/page.tsx';
import { Refusal } from '../ui/states.tsx';
import { count, keepTimeZone } from '../ui/words.ts';
import { useKeyboard } from './keyboard.ts';
import { useLiveFeed } from './live.ts';
import { Search } from './search.tsx';
import { useSession, type Permission } from './session.ts';

export interface SitePage {
  readonly path: string;
  readonly element: ReactNode;
  /** "read" when absent. */
  readonly needs?: Permission;
  /** Its place in the navigation, if it has one. */
  readonly menu?: {
    readonly group: string;
    readonly label: string;
    /** The key that leads there after g. */
    readonly key?: string;
    /** A list whose total is shown beside the label, and what that counts. */
    readonly tally?: (today: string) => readonly [route: string, query: Query, words: string];
  };
}

function Tally({ of: [route, query, words] }: { readonly of: readonly [string, Query, string] }) {
  const total = useList(route, { ...query, limit: 1 }).data?.total;
  return total ? <small title={`${count(total)} ${words}`}>{count(total)}</small> : null;
}

const BROWSER_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

const IN_THE_INBOX = [
  ['1 2 3 4', 'All, mine, unassigned, new'],
  ['Enter', 'Open a cause into its subjects, or close it'],
  ['a', 'Acknowledge'],
  ['s', 'Snooze'],
  ['d', 'Resolve'],
  ['m', 'Take it'],
  ['o', 'Assign to someone'],
  ['z', 'Undo'],
  ['c', 'Write a note'],
  ['r', 'Rating action'],
  ['e', 'Open the explanation'],
  ['x', 'Select the row'],
  ['X', 'Select the page'],
] as const;

function Shortcuts({ pages }: { readonly pages: readonly SitePage[] }) {
  const anywhere = [
    ['/', 'Go to a subject or an obligor'],
    ['j k', 'Next and previous row'],
    ['f', 'Search the list'],
    ['Ctrl+Enter', 'Send the form'],
    ['Escape', 'Leave a field, or close'],
    ...pages.flatMap(({ menu }) => (menu?.key ? [[`g ${menu.key}`, menu.label] as const] : [])),
    ['?', 'This list'],
  ] as const;
  return (
    <div className="shortcuts">
      <div className="stack tight">
        <h3>Anywhere</h3>
        <Facts facts={anywhere} />
      </div>
      <div className="stack tight">
        <h3>In the alerts</h3>
        <Facts facts={IN_THE_INBOX} />
      </div>
    </div>
  );
}

export const Brand = () => (
  <Link className="brand" to="/">
    <img src="/icon.svg" width={20} height={20} alt="" /> notchwatch
  </Link>
);

/** In a narrow window the links are one row, which the button unfolds. */
function Menu({ pages, today }: { readonly pages: readonly SitePage[]; readonly today: string }) {
  const [unfolded, setUnfolded] = useState(false);
  const links = useCurrentLinkInView();
  return (
    <>
      <button
        type="button"
        className="menu"
        aria-expanded={unfolded}
        aria-controls="pages"
        onClick={() => setUnfolded(!unfolded)}
      >
        All pages
      </button>
      <nav ref={links} id="pages" aria-label="Pages" className={unfolded ? 'unfolded' : undefined}>
        {[...Map.groupBy(pages, ({ menu }) => menu?.group)].map(([group, members]) => (
          <Fragment key={group}>
            {group && <h2>{group}</h2>}
            {members.map(({ path, menu }) => (
              <NavLink
                key={path}
                to={path}
                onClick={() => setUnfolded(false)}
                data-keys={menu?.key && `g ${menu.key}`}
              >
                {menu?.label} {menu?.tally && <Tally of={menu.tally(today)} />}
              </NavLink>
            ))}
          </Fragment>
        ))}
      </nav>
    </>
  );
}

export function Shell({ pages }: { readonly pages: readonly SitePage[] }) {
  const { name, role, may, today, timeZone } = useSession();
  keepTimeZone(timeZone);
  const { connected } = useLiveFeed();
  const [dialog, setDialog] = useState<'search' | 'keys'>();
  // Loading the page afresh leaves nothing of this user's in memory.
  const signOut = useChange(() => send('DELETE', '/session').then(() => location.assign('/')));
  const offered = pages.filter(({ menu, needs = 'read' }) => menu && may[needs]);
  useKeyboard();
  return (
    <div className="shell">
      <a className="unseen skip" href="#main">
        Skip to the content
      </a>
      <aside className="sidebar" aria-label="Console">
        <Brand />
        <button type="button" data-keys="/" onClick={() => setDialog('search')}>
          Go to… <kbd>/</kbd>
        </button>
        <Menu pages={offered} today={today} />
        <footer>
          <span role="status">
            <LiveMark connected={connected} />
          </span>
          {timeZone !== BROWSER_ZONE && <span className="muted">Times in {timeZone}</span>}
          <span>
            <Link to="/account">{name}</Link> {name !== role && <span className="muted">· {role}</span>}
          </span>
          <span className="row">
            <button type="button" className="link" data-keys="?" onClick={() => setDialog('keys')}>
              Shortcuts
            </button>
            <button type="button" className="link" onClick={() => signOut.mutate()}>
              Sign out
            </button>
          </span>
          <Refusal error={signOut.error} />
        </footer>
      </aside>
      <main id="main" tabIndex={-1}>
        <StatusBanner />
        <Outlet key={timeZone} />
      </main>
      {dialog === 'search' && <Search onClose={() => setDialog(undefined)} />}
      {dialog === 'keys' && (
        <Dialog wide title="Keyboard shortcuts" onClose={() => setDialog(undefined)}>
          <div className="stack">
            <Shortcuts pages={offered} />
            <form method="dialog">
              <button>Close</button>
            </form>
          </div>
        </Dialog>
      )}
      <ScrollRestoration />
    </div>
  );
}
