import type { Assessment } from '@notchwatch/methodologies';
import { Link, useSearchParams } from 'react-router';
import { path } from '../api/client.ts';
import { useGet, useMethodology } from '../api/queries.ts';
import { LossChart, LtvChart, sectionOf } from '../charts/section-charts.tsx';
import { subjectPath } from '../ui/marks.tsx';
import { Facts, Panel } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { SectionPanel, sectionColumns, Table } from '../ui/table.tsx';
import { label, timeOf } from '../ui/words.ts';
import { Warnings } from './overview-tab.tsx';
import { Scorecard } from './scorecard.tsx';
import type { TabProps } from './tab.ts';

function Provenance({ assessment }: { readonly assessment: Assessment }) {
  const { methodology: id, methodologyVersion, parameterVersion, seed, assumedParameters } = assessment;
  const methodology = useMethodology(id);
  const assumed = assumedParameters.map((name) => ({
    name: label(name),
    description: methodology?.parameters.find((parameter) => parameter.name === name)?.description,
  }));
  return (
    <Panel title="What it rests on">
      <div className="padded stack tight">
        <Facts
          facts={[
            ['Publication', methodology?.title],
            ['Methodology', `${id}, version ${methodologyVersion}`],
            ['Parameters', parameterVersion],
            ['Seed', seed],
          ]}
        />
        {assumed.length > 0 && (
          <details>
            <summary>Parameters that are assumed, and not the agency's ({assumed.length})</summary>
            <Facts facts={assumed.map(({ name, description }) => [name, description ?? '–'])} />
          </details>
        )}
      </div>
    </Panel>
  );
}

export function Explanation({ assessment }: { readonly assessment: Assessment }) {
  return (
    <div className="stack reading">
      <p>{assessment.explanation.summary}</p>
      <Warnings warnings={assessment.warnings} />
      {assessment.explanation.sections.map((section) => {
        if (section.id === 'scorecard') return <Scorecard key={section.id} section={section} />;
        if (section.id === 'loss-distribution') {
          return (
            <Panel key={section.id} title={section.title} aside={section.reference} note={section.note}>
              <LossChart distribution={section} tranches={sectionOf(assessment, 'tranches')} />
              <details>
                <summary className="padded">As a table</summary>
                <Table columns={sectionColumns(section)} rows={section.rows} />
              </details>
            </Panel>
          );
        }
        return (
          <SectionPanel key={section.id} section={section}>
            {section.id === 'ltv-projection' && <LtvChart projection={section} assessment={assessment} />}
          </SectionPanel>
        );
      })}
      <Provenance assessment={assessment} />
    </div>
  );
}

export const explanationPath = (subjectId: string, assessmentId?: string | null): string =>
  `${subjectPath(subjectId)}/explanation${assessmentId ? `?assessment=${assessmentId}` : ''}`;

function Earlier({ id, subjectId }: { readonly id: string; readonly subjectId: string }) {
  return (
    <Loaded query={useGet<Assessment & { createdAt: string }>(path`/assessments/${id}`)}>
      {(assessment) =>
        assessment.subjectId === subjectId ? (
          <>
            <Notice tone="warning">
              This is not the assessment in force. It was made at {timeOf(assessment.createdAt)}
              {assessment.asOf && `, on the report of ${assessment.asOf}`}.{' '}
              <Link to={explanationPath(subjectId)}>Show the one in force</Link>
            </Notice>
            <Explanation assessment={assessment} />
          </>
        ) : (
          <Empty title={`Assessment ${id} is of another subject`} />
        )
      }
    </Loaded>
  );
}

export function ExplanationTab({ subject }: TabProps) {
  const asked = useSearchParams()[0].get('assessment');
  if (asked && asked !== subject.assessmentId) return <Earlier id={asked} subjectId={subject.subjectId} />;
  return subject.assessment ? (
    <Explanation assessment={subject.assessment} />
  ) : (
    <Empty title="It has not been scored" />
  );
}
