import type { Assessment, Exposure, Section } from '@notchwatch/methodologies';
import { largestFirst } from '@notchwatch/ratings';
import { Link } from 'react-router';
import { SubjectAlerts } from '../alerts/subject-alerts.tsx';
import { LossChart, LtvChart, sectionOf } from '../charts/section-charts.tsx';
import { FundPeersPanel } from '../funds/peers-pages.tsx';
import { CoveragePanel } from '../obligors/coverage-panel.tsx';
import { useFirst } from '../ui/first-rows.tsx';
import { Bar, Icon, Nothing, ObligorLink, Rating, Tag } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { SectionPanel, sectionColumns, Table } from '../ui/table.tsx';
import { formatCell, label } from '../ui/words.ts';
import { HeadroomPanel } from './headroom-panel.tsx';
import { OutcomeChart } from './outcome-chart.tsx';
import { Scorecard } from './scorecard.tsx';
import type { TabProps } from './tab.ts';
import { TrancheRatings } from './tranche-ratings.tsx';

function ExposurePanel({ exposures }: { readonly exposures: readonly Exposure[] }) {
  const [rows, more] = useFirst(largestFirst(exposures));
  return (
    <Panel title="Largest exposures" aside={more}>
      <Table
        rows={rows}
        columns={[
          {
            label: 'Obligor',
            kind: 'text',
            cell: ({ key, name, role }) => (
              <>
                <ObligorLink id={key} name={name} />{' '}
                {!['issuer', 'borrower'].includes(role) && <Tag>{label(role)}</Tag>}
              </>
            ),
          },
          {
            label: 'Rating used',
            cell: ({ rating, watch, learned }) => (
              <>
                {rating ? <Rating symbol={rating} /> : <Nothing>unrated</Nothing>}{' '}
                {learned && <Tag>Learned</Tag>} {watch && <Tag tone="warning">Watch {watch}</Tag>}
              </>
            ),
          },
          {
            label: 'Amount',
            kind: 'number',
            cell: ({ amount }) => (amount ? formatCell(amount, 'amount') : <Nothing />),
          },
          {
            label: 'Share',
            kind: 'number',
            cell: ({ share }) => (share ? formatCell(share, 'share') : <Nothing />),
          },
        ]}
      />
    </Panel>
  );
}

function Ladder({ section }: { readonly section: Section }) {
  const largest = Math.max(...section.rows.map(({ share }) => Number(share))) || 1;
  const columns = sectionColumns(section).toSpliced(1, 0, {
    label: '',
    kind: 'wide',
    cell: ({ share }) => <Bar share={Number(share) / largest} />,
  });
  return (
    <Panel title={section.title} note={section.note}>
      <div className="ladder">
        <Table columns={columns} rows={section.rows} />
      </div>
    </Panel>
  );
}

export const Warnings = ({ warnings }: Pick<Assessment, 'warnings'>) =>
  warnings.length > 0 && (
    <Panel title="Warnings">
      {warnings.map(({ message, concern }, at) => (
        <div className="remark" key={at}>
          <Icon tone={concern ? 'warning' : 'info'} />
          <span>{message}</span>
        </div>
      ))}
    </Panel>
  );

export function OverviewTab({ subject }: TabProps) {
  const { assessment, subjectId } = subject;
  if (!assessment) return <SubjectAlerts subjectId={subjectId} />;
  const [scorecard, ladder, tranches, distribution, projection] = [
    'scorecard',
    'maturity-ladder',
    'tranches',
    'loss-distribution',
    'ltv-projection',
  ].map((id) => sectionOf(assessment, id));
  const { headroom, exposures, explanation, warnings, status } = assessment;
  return (
    <>
      {status === 'scored' && (
        <p>
          {explanation.summary}{' '}
          <Link className="nowrap" to="explanation">
            See each step
          </Link>
        </p>
      )}
      <SubjectAlerts subjectId={subjectId} />
      {assessment.tranches && <TrancheRatings subject={subject} section={tranches} />}
      {distribution && (
        <Panel title="Tranches against the loss distribution" note={distribution.note}>
          <LossChart distribution={distribution} tranches={tranches} />
        </Panel>
      )}
      {projection && (
        <SectionPanel section={projection}>
          <LtvChart projection={projection} assessment={assessment} />
        </SectionPanel>
      )}
      {scorecard && <Scorecard section={scorecard} />}
      <div className="columns">
        {headroom.length > 0 && <HeadroomPanel assessment={assessment} thin={subject.thinMargin} />}
        {exposures.length > 0 && <ExposurePanel exposures={exposures} />}
        {assessment.coverage && <CoveragePanel coverage={assessment.coverage} />}
        {'stabilityScore' in assessment.metrics && <FundPeersPanel subjectId={subjectId} />}
        {ladder && <Ladder section={ladder} />}
        {!tranches && subject.history.length > 1 && (
          <OutcomeChart subject={subject} points={subject.history} trancheId="" height={250} />
        )}
      </div>
      <Warnings warnings={warnings} />
    </>
  );
}
