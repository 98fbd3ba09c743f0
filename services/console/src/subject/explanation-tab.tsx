import type { Assessment, Section } from '@notchwatch/methodologies';
import { Link, useLocation, useSearchParams } from 'react-router';
import { path } from '../api/client.ts';
import { useGet, useMethodology } from '../api/queries.ts';
import { LossChart, LtvChart, sectionOf } from '../charts/section-charts.tsx';
import { SourceFiles } from '../loads/source-files.tsx';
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

function Step({ section, assessment }: { readonly section: Section; readonly assessment: Assessment }) {
  if (section.id === 'scorecard') return <Scorecard section={section} />;
  if (section.id === 'loss-distribution') {
    return (
      <Panel title={section.title} aside={section.reference} note={section.note}>
        <LossChart distribution={section} tranches={sectionOf(assessment, 'tranches')} />
        <details>
          <summary className="padded">As a table</summary>
          <Table columns={sectionColumns(section)} rows={section.rows} />
        </details>
      </Panel>
    );
  }
  return (
    <SectionPanel section={section}>
      {section.id === 'ltv-projection' && <LtvChart projection={section} assessment={assessment} />}
    </SectionPanel>
  );
}

/** `id` is that of a stored assessment. */
export function Explanation({
  assessment,
  id: storedId,
}: {
  readonly assessment: Assessment;
  readonly id?: string | null;
}) {
  const { search } = useLocation();
  const { summary, sections } = assessment.explanation;
  return (
    <div className="with-contents">
      <div className="stack">
        <p>{summary}</p>
        <Warnings warnings={assessment.warnings} />
        {sections.map((section) => (
          <div key={section.id} id={section.id}>
            <Step section={section} assessment={assessment} />
          </div>
        ))}
        <Provenance assessment={assessment} />
        {storedId && <SourceFiles assessmentId={storedId} />}
      </div>
      <nav className="contents" aria-label="Steps">
        {sections.map(({ id, title }) => (
          <Link key={id} to={{ search, hash: id }} replace>
            {title}
          </Link>
        ))}
      </nav>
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
            <Explanation assessment={assessment} id={id} />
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
    <Explanation assessment={subject.assessment} id={subject.assessmentId} />
  ) : (
    <Empty title="It has not been scored" />
  );
}
