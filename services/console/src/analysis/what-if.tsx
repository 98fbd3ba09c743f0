import type { SubjectJson, WhatIfJson } from '@notchwatch/api';
import { useState } from 'react';
import { post, withQuery } from '../api/client.ts';
import type { TabProps } from '../subject/tab.ts';
import { ExportButtons } from '../ui/export-links.tsx';
import { Checkbox, Form } from '../ui/form.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty, Loading, Notice } from '../ui/states.tsx';
import { count, plural } from '../ui/words.ts';
import { Failures, FiguresTable, OutcomesTable, useRun } from './parts.tsx';
import { ScenarioFields, scenarioIn } from './scenario-form.tsx';

/** An answer, with the scenario that it is to. */
type Run = WhatIfJson & { readonly asked: object };

function Result({ answer: { subjects, causes, failures, asked } }: { readonly answer: Run }) {
  const [all, setAll] = useState(false);
  const changed = subjects.filter((subject) => subject.changed).length;
  const only = subjects.length === 1 ? subjects[0] : undefined;
  return (
    <>
      {causes.map(
        ({ cause, words, reached }) =>
          reached === 0 && (
            <Notice key={cause} tone="warning">
              No subject is reached by {words}.
            </Notice>
          ),
      )}
      <Failures failures={failures} />
      {subjects.length > 0 && (
        <Panel
          title={`It reaches ${plural(subjects.length, 'subject')}, and changes the outcome of ${count(changed)}`}
          aside={
            <>
              {!only && (
                <Checkbox
                  label="Show those that stay"
                  checked={all}
                  onChange={({ target }) => setAll(target.checked)}
                />
              )}
              <ExportButtons route="/what-if" body={asked} />
            </>
          }
        >
          {changed > 0 || all || only ? (
            <OutcomesTable subjects={subjects} unchangedToo={all || only !== undefined} />
          ) : (
            <Empty title="No outcome changes" />
          )}
        </Panel>
      )}
      {only && only.figures.length > 0 && (
        <Panel
          title="Each figure"
          note={causes.length > 1 && causes.map(({ cause, words }) => `${cause}: ${words}`).join('; ')}
        >
          <FiguresTable figures={only.figures} heading={causes.length > 1 ? undefined : () => 'Change'} />
        </Panel>
      )}
    </>
  );
}

function WhatIf({ subject }: { readonly subject?: SubjectJson }) {
  const run = useRun<Run>();
  return (
    <>
      <Panel title="Suppose" aside="Nothing is stored">
        <div className="padded">
          <Form
            submit="Run"
            action={(entries) =>
              run.start(async (progress) => {
                const asked = { subjectId: subject?.subjectId, ...scenarioIn(entries) };
                return { ...(await post<WhatIfJson>(withQuery('/what-if', { progress }), asked)), asked };
              })
            }
          >
            <ScenarioFields kind={subject?.kind} />
          </Form>
        </div>
      </Panel>
      {run.running && <Loading progress={run.progress}>Rescoring…</Loading>}
      {run.answer && <Result answer={run.answer} />}
    </>
  );
}

export const WhatIfTab = ({ subject }: TabProps) => <WhatIf subject={subject} />;

export const WhatIfPage = () => (
  <Page title="What if" about="Across the whole book. To try a trade, open the fund.">
    <WhatIf />
  </Page>
);
