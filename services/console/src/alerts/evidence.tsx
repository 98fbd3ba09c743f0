import type { AlertJson } from '@notchwatch/api';
import { useMethodology, type SubjectDetail } from '../api/queries.ts';
import { Reasons, Recommended } from '../book/attention.tsx';
import { ratingLines } from '../book/rating-lines.ts';
import { HeadroomPanel } from '../subject/headroom-panel.tsx';
import { OutcomeChart } from '../subject/outcome-chart.tsx';
import { Gap, Nothing, ObligorLink, Rating, SubjectLink, Tag } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { formatCell, label } from '../ui/words.ts';

const POINTS_CHARTED = 24;

interface Props {
  readonly alert: AlertJson;
  readonly subject: SubjectDetail;
}

/** The subject's exposures to the obligors that the alert names. */
function Obligors({ alert, subject }: Props) {
  const { obligorKey, obligors = [] } = (alert.details ?? {}) as {
    obligorKey?: string;
    obligors?: { key: string }[];
  };
  const keys = [obligorKey, ...obligors.map(({ key }) => key)];
  const exposures = subject.assessment?.exposures.filter(({ key }) => keys.includes(key)) ?? [];
  return (
    exposures.length > 0 && (
      <Table
        rows={exposures}
        columns={[
          { label: 'Obligor', kind: 'text', cell: ({ key, name }) => <ObligorLink id={key} name={name} /> },
          { label: 'Role', cell: ({ role }) => label(role) },
          {
            label: 'Rating used',
            cell: ({ rating, watch }) => (
              <>
                {rating ? <Rating symbol={rating} /> : <Nothing>unrated</Nothing>}{' '}
                {watch && <Tag tone="warning">Watch {watch}</Tag>}
              </>
            ),
          },
          {
            label: 'Of scored assets',
            kind: 'number',
            cell: ({ share }) => (share ? formatCell(share, 'share') : <Nothing />),
          },
        ]}
      />
    )
  );
}

/** Where the subject stands now: enough to decide on an alert without leaving the list. */
export function Evidence({ alert, subject }: Props) {
  const { subjectId, name, assessment, attention, history, asOf, stale, failure } = subject;
  const scale = useMethodology(subject.methodology)?.scale;
  const lines = ratingLines(subject, scale);
  return (
    <>
      <Panel
        title="Evidence"
        aside={failure ? 'Scoring failed' : stale ? 'Being rescored' : asOf && `Report of ${asOf}`}
      >
        <div className="divided">
          <div className="padded stack tight">
            <div>
              <SubjectLink id={subjectId} name={name} />
              <Reasons attention={attention} />
            </div>
            {assessment && <p>{assessment.explanation.summary}</p>}
          </div>
          <Table
            rows={lines}
            columns={[
              lines.some(({ trancheId }) => trancheId) && {
                label: 'Tranche',
                cell: ({ trancheId }) => trancheId,
              },
              {
                label: 'Assigned',
                cell: ({ assigned, monitor, preliminary }) => (
                  <Rating symbol={assigned} monitor={monitor} preliminary={preliminary} />
                ),
              },
              {
                label: 'Indicated',
                cell: ({ assigned, indicated }) => (
                  <>
                    <Rating symbol={indicated} />
                    <Gap scale={scale} from={assigned} to={indicated} />
                    <Recommended subject={subject} />
                  </>
                ),
              },
            ]}
          />
          <Obligors alert={alert} subject={subject} />
        </div>
      </Panel>
      {history.length > 1 && (
        <OutcomeChart
          subject={subject}
          points={history.slice(-POINTS_CHARTED)}
          trancheId={alert.trancheId ?? attention.worstTranche?.trancheId ?? ''}
          height={130}
        />
      )}
      {assessment && assessment.headroom.length > 0 && (
        <HeadroomPanel assessment={assessment} thin={subject.thinMargin} first={4} />
      )}
    </>
  );
}
