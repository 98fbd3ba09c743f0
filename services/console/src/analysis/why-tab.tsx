import type { WhyJson } from '@notchwatch/api';
import { causeHeading, formatChange } from '@notchwatch/analysis/wording';
import { path } from '../api/client.ts';
import type { TabProps } from '../subject/tab.ts';
import { Select } from '../ui/form.tsx';
import { useFilters } from '../ui/list.tsx';
import { Bar, ObligorLink } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { percent } from '../ui/words.ts';
import { FiguresTable, Move, useAnalysis } from './parts.tsx';

const either = (before: string, after: string) => (before === after ? after : `${before} → ${after}`);

function Obligors({ why: { lead, obligors } }: { readonly why: WhyJson }) {
  const [largest] = obligors;
  if (!lead || !largest) return null;
  return (
    <Panel
      title="The obligors that matter most"
      aside={lead.label}
      note="Each effect is that of the one obligor's change alone. Choose a figure above to rank them on it."
    >
      <Table
        rows={obligors}
        columns={[
          { label: 'Obligor', kind: 'wide', cell: ({ key, name }) => <ObligorLink id={key} name={name} /> },
          { label: 'Through', cell: ({ cause }) => causeHeading(cause) },
          {
            label: 'Rating',
            cell: ({ cause, ratingBefore, ratingAfter }) =>
              cause === 'holdings'
                ? (ratingAfter ?? ratingBefore ?? 'unrated')
                : either(ratingBefore ?? 'unrated', ratingAfter ?? 'unrated'),
          },
          {
            label: 'Of its assets',
            kind: 'number',
            cell: ({ shareBefore, shareAfter }) => either(percent(shareBefore), percent(shareAfter)),
          },
          {
            label: 'Effect',
            kind: 'number',
            cell: ({ effect }) => (
              <span className="measure">
                {formatChange(effect, lead.unit)} <Bar share={Math.abs(effect / largest.effect)} />
              </span>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function Why({ subject }: TabProps) {
  const { subjectId, methodology, history, assessmentId } = subject;
  const filters = useFilters({ from: '', to: '', metric: '' });
  const query = useAnalysis<WhyJson>(path`/subjects/${subjectId}/why`, filters.values, assessmentId);
  const options = history
    .filter(({ status }) => status === 'scored')
    .map(
      ({ assessmentId: id, date, outcome, report }) =>
        [id, `${date}${report ? '' : ' (latest facts)'}: ${outcome ?? 'no outcome'}`] as const,
    )
    .reverse();
  const ends = {
    from: query.data?.from.assessmentId ?? filters.values.from,
    to: query.data?.to.assessmentId ?? filters.values.to,
  };
  return (
    <>
      <Panel title="Why it moved">
        <div className="padded stack">
          <div className="fields">
            <Select
              label="From"
              options={options}
              value={ends.from}
              onChange={({ target }) => filters.set({ ...ends, from: target.value })}
            />
            <Select
              label="To"
              options={options}
              value={ends.to}
              onChange={({ target }) => filters.set({ ...ends, to: target.value })}
            />
          </div>
          {query.data?.outcomes.map((outcome) => (
            <p key={outcome.trancheId}>
              <Move methodology={methodology} {...outcome} /> {outcome.sentence}
            </p>
          ))}
        </div>
      </Panel>
      <Loaded query={query}>
        {(why) => (
          <>
            {why.figures.length > 0 && (
              <Panel
                title="Each figure, by cause"
                note="A part is what its cause does alone. The interaction is what they do together beyond that, so each row adds up."
              >
                <FiguresTable
                  figures={why.figures}
                  name={({ metric }, words) => (
                    <button type="button" className="link" onClick={() => filters.set({ metric })}>
                      {words}
                    </button>
                  )}
                />
              </Panel>
            )}
            <Obligors why={why} />
          </>
        )}
      </Loaded>
    </>
  );
}

export function WhyTab({ subject }: TabProps) {
  if (subject.history.filter(({ status }) => status === 'scored').length > 1)
    return <Why subject={subject} />;
  return <Empty title="There is nothing to compare yet">It takes two assessments with an outcome.</Empty>;
}
