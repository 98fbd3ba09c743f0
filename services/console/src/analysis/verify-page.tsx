import type { VerificationJson } from '@notchwatch/api';
import { get } from '../api/client.ts';
import { Form, Input } from '../ui/form.tsx';
import { Nothing, SubjectLink } from '../ui/marks.tsx';
import { Facts, Page, Panel } from '../ui/page.tsx';
import { Loading, Notice } from '../ui/states.tsx';
import { count, plural } from '../ui/words.ts';
import { LongTable, useRun } from './parts.tsx';

function Verdict({
  verification: { passed, checked, failureCount, failures, notRecomputed, waitingCount, head },
}: {
  readonly verification: VerificationJson;
}) {
  return (
    <>
      <Notice tone={passed ? 'good' : 'critical'}>
        {passed ? 'Verification passed.' : `Verification failed, with ${plural(failureCount, 'finding')}.`}
      </Notice>
      {waitingCount > 0 && (
        <Notice tone="warning">
          Alerts and reviews were not checked for {plural(waitingCount, 'subject')} with work still to be
          done. Verify again when rescoring and alerts have caught up.
        </Notice>
      )}
      {notRecomputed.map(({ methodology, version, assessmentIds }) => (
        <Notice key={`${methodology} ${version}`} tone="warning">
          Not recomputed, since version {version} of {methodology} is no longer installed:{' '}
          {plural(assessmentIds.length, 'assessment')}.
        </Notice>
      ))}
      {failures.length > 0 && (
        <Panel title="Records that do not agree">
          <LongTable
            rows={failures}
            columns={[
              { label: 'Record', cell: ({ record }) => record },
              {
                label: 'Subject',
                cell: ({ subjectId }) => (subjectId ? <SubjectLink id={subjectId} /> : <Nothing />),
              },
              { label: 'Problem', kind: 'wide', cell: ({ problem }) => problem },
            ]}
          />
        </Panel>
      )}
      <Panel
        title="What was checked"
        note="Keep the head hash somewhere else. Given here later, it shows that the trail up to it has not been rewritten or cut short."
      >
        <div className="padded">
          <Facts
            facts={[
              ['Events', count(checked.events)],
              ['Assessments', count(checked.assessments)],
              ['Subjects', count(checked.subjects)],
              ['Alerts', count(checked.alerts)],
              ['Reviews', count(checked.reviews)],
              ['Audit entries', count(checked.auditEntries)],
              ['Head hash', head.hash && <code key="hash">{head.hash}</code>],
            ]}
          />
        </div>
      </Panel>
    </>
  );
}

export function VerifyPage() {
  const run = useRun<VerificationJson>();
  return (
    <Page
      title="Verify"
      about="Recomputes every stored assessment from its recorded inputs, and checks that the alerts and reviews are those that the facts call for. It also checks each event's digest and the audit trail's chain of hashes."
    >
      <div className="panel padded">
        <Form
          submit="Verify the record"
          action={({ head }) =>
            run.start((progress) => get('/verification', { head: head?.trim(), progress }))
          }
        >
          <Input label="An earlier head hash" name="head" hint="Optional." />
        </Form>
      </div>
      {run.running && <Loading progress={run.progress}>Recomputing…</Loading>}
      {run.answer && <Verdict verification={run.answer} />}
    </Page>
  );
}
