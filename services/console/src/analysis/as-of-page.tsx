import type { BookJson } from '@notchwatch/api';
import { useSession } from '../shell/session.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { Nothing, Rating, SubjectLink } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { label } from '../ui/words.ts';
import { Failures, LongTable, useCountedAnalysis } from './parts.tsx';

function Book({ book: { subjects, view, failures } }: { readonly book: BookJson }) {
  const rows = subjects.flatMap((subject) =>
    subject.ratings.map((rating, at) => ({ ...subject, ...rating, summary: at === 0 && subject.summary })),
  );
  return (
    <>
      <Failures failures={failures} />
      {rows.length === 0 ? (
        <Empty
          title={view === 'known' ? 'Nothing had been recorded by that day' : 'No fact is dated that early'}
        />
      ) : (
        <LongTable
          rows={rows}
          columns={[
            {
              label: 'Subject',
              cell: ({ subjectId, name, trancheId }) => (
                <>
                  <SubjectLink id={subjectId} name={name} />{' '}
                  {trancheId && <Nothing>tranche {trancheId}</Nothing>}
                </>
              ),
            },
            { label: 'Report', cell: ({ asOf }) => asOf ?? <Nothing /> },
            {
              label: 'Assigned',
              cell: ({ rating, monitor, withdrawn }) =>
                withdrawn ? <Nothing>Withdrawn</Nothing> : <Rating symbol={rating} monitor={monitor} />,
            },
            {
              label: 'Indicated',
              cell: ({ outcome, status }) =>
                status === 'scored' ? <Rating symbol={outcome} /> : <Nothing>{label(status)}</Nothing>,
            },
            { label: 'Parameters', cell: ({ parameterVersion }) => parameterVersion },
            { label: 'Summary', kind: 'wide', cell: ({ summary }) => summary },
          ]}
        />
      )}
    </>
  );
}

export function AsOfPage() {
  const { today } = useSession();
  const filters = useFilters({ asOf: today, view: 'corrected' });
  const asked = { ...filters.values, asOf: filters.values.asOf || today };
  const asking = useCountedAnalysis<BookJson>('/book', asked);
  return (
    <Page
      title="The book on a date"
      about="As known then uses only what had been recorded by the end of that day."
      actions={<ExportLinks route="/book" query={asked} />}
    >
      <div className="panel">
        <div className="filters" role="search">
          <SearchFilter filters={filters} name="asOf" label="Date" type="date" />
          <SelectFilter
            filters={filters}
            name="view"
            options={[
              ['corrected', 'As corrected since'],
              ['known', 'As known then'],
            ]}
          />
        </div>
        <Loaded {...asking}>{(book) => <Book book={book} />}</Loaded>
      </div>
    </Page>
  );
}
