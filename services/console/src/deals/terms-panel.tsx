import type { EventJson } from '@notchwatch/api';
import type { DealTerms } from '@notchwatch/events';
import { Link } from 'react-router';
import { path } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { Facts, Panel } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { formatCell, percent } from '../ui/words.ts';
import { METRICS } from './term-fields.ts';
import { termsInForce, termsQuery } from './terms-in-force.ts';

export const termsPath = (subjectId?: string): string => (subjectId ? path`/terms/${subjectId}` : '/terms');

function triggerText({ name, metric, limit, schedule }: NonNullable<DealTerms['triggers']>[number]): string {
  const [words, bound, unit] = METRICS[metric];
  const figure = unit === 'percent' ? percent(limit) : formatCell(limit, unit);
  return `${name ? `${name}: ` : ''}${words}, ${bound.toLowerCase()} of ${figure}${schedule?.length ? ' at first' : ''}`;
}

const lines = (texts: readonly string[]) =>
  texts.length > 0 ? texts.map((text, at) => <div key={at}>{text}</div>) : 'None';

export function TermsPanel({ subjectId }: { readonly subjectId: string }) {
  const { may, today } = useSession();
  const events = useList<EventJson>('/events', termsQuery(subjectId));
  const { terms, latest } = termsInForce(events.data?.items ?? [], today);
  const { tranches = [], triggers = [], closingDate, legalMaturity } = terms;
  return (
    <Panel
      title="Terms"
      aside={
        may.ingest && <Link to={termsPath(subjectId)}>{latest ? 'Edit the terms' : 'Enter the terms'}</Link>
      }
    >
      <Loaded query={events}>
        {() => (
          <div className="padded">
            {latest ? (
              <Facts
                facts={[
                  ['In force from', latest.effectiveDate],
                  ['Closing date', closingDate],
                  ['Legal maturity', legalMaturity],
                  [
                    'Classes',
                    lines(
                      tranches.map(
                        ({ trancheId, balance }) => `${trancheId}: ${formatCell(balance, 'amount')}`,
                      ),
                    ),
                  ],
                  ['Triggers', lines(triggers.map(triggerText))],
                ]}
              />
            ) : (
              <p className="muted">None have been entered.</p>
            )}
          </div>
        )}
      </Loaded>
    </Panel>
  );
}
