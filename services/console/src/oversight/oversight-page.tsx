import type { OversightJson, TransitionsJson } from '@notchwatch/api';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { get, type Query } from '../api/client.ts';
import { REREAD_MS } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { Form, Input } from '../ui/form.tsx';
import { useFilters } from '../ui/list.tsx';
import { Page } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Handling, Transitions } from './period.tsx';
import { Today } from './today.tsx';

/** These read the whole book, so they follow the clock and not each entry on the audit trail. */
const useFigures = <Answer,>(route: string, period: Query) =>
  useQuery({
    queryKey: [route, period],
    queryFn: ({ signal }) => get<Answer>(route, period, signal),
    placeholderData: keepPreviousData,
    refetchInterval: REREAD_MS,
    staleTime: 0,
  });

export function OversightPage() {
  const { today } = useSession();
  const filters = useFilters({ from: '', to: '' });
  const figures = useFigures<OversightJson>('/oversight', filters.values);
  const transitions = useFigures<TransitionsJson>('/oversight/transitions', filters.values);
  const { from, to } = figures.data ?? filters.values;
  return (
    <Page
      title="Oversight"
      about="How the book stands, and how its alerts are handled. Each figure opens its list."
    >
      <div className="stack oversight">
        <Loaded query={figures}>{(data) => <Today figures={data} />}</Loaded>
        <section className="period" aria-label="Period">
          <h2>Over a period</h2>
          <Form
            key={from + to}
            quiet
            submit="Show"
            action={async (entries) => filters.set({ from: entries.from ?? '', to: entries.to ?? '' })}
          >
            <Input label="From" name="from" type="date" max={today} defaultValue={from} />
            <Input label="To" name="to" type="date" max={today} defaultValue={to} />
          </Form>
        </section>
        {figures.data && <Handling figures={figures.data} />}
        <Loaded query={transitions}>{(data) => <Transitions transitions={data} />}</Loaded>
      </div>
    </Page>
  );
}
