import type { ReactNode } from 'react';
import { Link, useRouteError } from 'react-router';
import { Page } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';
import { useSession, type Permission } from './session.ts';

export const NotFound = () => (
  <Page title="There is no such page">
    <p>
      Go to the <Link to="/alerts">alerts</Link> or the <Link to="/subjects">book</Link>.
    </p>
  </Page>
);

export function Permitted({
  needs = 'read',
  children,
}: {
  readonly needs?: Permission;
  readonly children: ReactNode;
}) {
  const { may, role } = useSession();
  return may[needs] ? (
    children
  ) : (
    <Page title="This page is not for your role" about={`Your role is ${role}. An admin can change it.`} />
  );
}

export function Fault() {
  const error = useRouteError();
  return (
    <Page title="This page could not be shown">
      <Notice tone="critical">
        {error instanceof Error ? error.message : String(error)} <a href={location.href}>Load it again</a>
      </Notice>
    </Page>
  );
}
