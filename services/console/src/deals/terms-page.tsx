import type { EventJson, SubjectJson } from '@notchwatch/api';
import { useState, type ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { get, type Paged } from '../api/client.ts';
import { postEvent, useGet, useSubject } from '../api/queries.ts';
import { refuseIfTaken } from '../book/register.tsx';
import { field } from '../inputs/forms.ts';
import { useSession } from '../shell/session.ts';
import { FieldFaults } from '../ui/faults.ts';
import { Form, Input, type Entries } from '../ui/form.tsx';
import { SubjectLink, subjectPath } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded, Loading, Notice } from '../ui/states.tsx';
import { TemplateLinks } from '../upload/templates.tsx';
import { listAt, settled, textAt } from './draft.ts';
import { DEAL, FURTHER, modelNamed, MORE_OF_TRANCHE, PARTY, POOL, PROPERTY, TRANCHE } from './term-fields.ts';
import { Fields, Fold, Items, TriggerFields } from './term-parts.tsx';
import { termsInForce, termsQuery } from './terms-in-force.ts';

const Part = ({
  title,
  note,
  children,
}: {
  readonly title: string;
  readonly note?: ReactNode;
  readonly children: ReactNode;
}) => (
  <Panel title={title} note={note}>
    <div className="padded stack tight">{children}</div>
  </Panel>
);

function TermsForm({
  subject,
  events = [],
}: {
  readonly subject?: SubjectJson;
  readonly events?: readonly EventJson[];
}) {
  const { today } = useSession();
  const navigate = useNavigate();
  const [{ terms, latest, ahead }] = useState(() => termsInForce(events, today));
  const [draft, onChange] = useState<unknown>(() =>
    latest
      ? { ...terms, methodology: subject?.methodology ?? terms.methodology }
      : { name: subject?.name ?? undefined, methodology: subject?.methodology ?? undefined, tranches: [{}] },
  );
  const editing = { draft, onChange };
  const text = (name: string) => textAt(draft, field('text', name, name));
  const model = modelNamed(text('product'));
  const trancheIds = listAt(draft, ['tranches']).flatMap(
    (_, at) => text(`tranches.${at}.trancheId`).trim() || [],
  );
  const shows = (list: string, wanted: boolean) => wanted || listAt(draft, [list]).length > 0;
  // Without one, a deal that is taken on in mid-life would seem to have closed today.
  const fields = DEAL.map((one) =>
    one.path[0] === 'closingDate' && !latest ? { ...one, required: true as const } : one,
  );

  async function save({ subjectId: typed = '', date = today }: Entries): Promise<string> {
    const subjectId = subject?.subjectId ?? typed.trim();
    if (latest && date < latest.effectiveDate)
      throw new FieldFaults([
        'date',
        `Choose ${latest.effectiveDate} or later: the terms of that date would stay in force.`,
      ]);
    if (subject) {
      const now = await get<Paged<EventJson>>('/events', termsQuery(subjectId));
      if (termsInForce(now.items, today).latest?.sequence !== latest?.sequence)
        throw new Error(
          'Someone else has changed the terms since you opened them. Nothing was saved. Reload the page to start from theirs.',
        );
    } else await refuseIfTaken(subjectId);
    const revision = date === latest?.effectiveDate ? latest.revision : undefined;
    await postEvent('deal.described', date, { ...(settled(draft) as object), subjectId }, revision);
    return subjectId;
  }
  return (
    <div className="terms">
      <Form
        submit="Save and score"
        action={save}
        onDone={(subjectId) => void navigate(subjectPath(subjectId))}
        onCancel={() => void navigate(subject ? subjectPath(subject.subjectId) : '/subjects')}
      >
        {ahead && (
          <Notice tone="warning">
            Other terms take effect on {ahead.effectiveDate}, and will then replace these.
          </Notice>
        )}
        <Part title="The deal">
          <Fields {...editing} fields={fields}>
            {!subject && (
              <Input
                label="ID"
                name="subjectId"
                required
                pattern=".*\S.*"
                maxLength={200}
                hint="The deal_id of its tapes and reports."
              />
            )}
          </Fields>
        </Part>
        {model === 'pool' && (
          <Part
            title="The pool"
            note={
              <>
                The first five describe a pool that has no loan tape. Loan tape template:{' '}
                <TemplateLinks table="loan-tape" />
              </>
            }
          >
            <Fields {...editing} fields={POOL} />
          </Part>
        )}
        {shows('properties', model === 'real-estate') && (
          <Part title="Properties">
            <Items {...editing} at={['properties']} noun="Property">
              {(at) => <Fields {...editing} at={at} fields={PROPERTY} />}
            </Items>
          </Part>
        )}
        {shows('creditLinks', model === 'single-credit') && (
          <Part title="Credit links" note="Every party whose default would stop the notes from paying.">
            <Items {...editing} at={['creditLinks']} noun="Credit link">
              {(at) => <Fields {...editing} at={at} fields={PARTY} />}
            </Items>
          </Part>
        )}
        <Part title="Classes, most senior first">
          <Items {...editing} at={['tranches']} noun="Class" ranked>
            {(at) => (
              <>
                <Fields {...editing} at={at} fields={TRANCHE} />
                <Fold {...editing} at={at} title="More about this class" fields={MORE_OF_TRANCHE} />
              </>
            )}
          </Items>
        </Part>
        <Part
          title="Triggers"
          note={
            <>
              Each is tested on every servicer report. Servicer report template:{' '}
              <TemplateLinks table="servicer-report" />
            </>
          }
        >
          <Items {...editing} at={['triggers']} noun="Trigger">
            {(at) => <TriggerFields {...editing} at={at} trancheIds={trancheIds} />}
          </Items>
        </Part>
        <Part
          title="Further terms"
          note="A party's ratings come from rating changes, by its name. Changing a name drops any ratings and identifiers that the terms gave it."
        >
          {Object.entries(FURTHER).map(([title, further]) => (
            <Fold key={title} {...editing} title={title} fields={further} />
          ))}
          <Items {...editing} at={['originators']} noun="Originator">
            {(at) => <Fields {...editing} at={at} fields={PARTY} />}
          </Items>
        </Part>
        <div className="narrow">
          <Input
            label="These terms take effect on"
            name="date"
            type="date"
            required
            defaultValue={today}
            hint={
              latest &&
              `To correct the present terms, and not amend them, give their date: ${latest.effectiveDate}.`
            }
          />
        </div>
      </Form>
    </div>
  );
}

function StoredTerms({ subjectId }: { readonly subjectId: string }) {
  const subject = useSubject(subjectId);
  const events = useGet<Paged<EventJson>>('/events', termsQuery(subjectId));
  return (
    <Loaded query={subject}>
      {(found) =>
        found.kind && found.kind !== 'deal' ? (
          <Empty title="Only a deal has terms" />
        ) : (
          <Loaded query={events}>
            {/* The form keeps what it opens on, so that must not be an answer from an earlier visit. */}
            {({ items }) =>
              events.isFetchedAfterMount ? <TermsForm subject={found} events={items} /> : <Loading />
            }
          </Loaded>
        )
      }
    </Loaded>
  );
}

export function TermsPage() {
  const { subjectId } = useParams();
  return subjectId ? (
    <Page
      title="Terms"
      about={
        <>
          Of <SubjectLink id={subjectId} />. Terms that this form does not show are kept as they are.
        </>
      }
    >
      <StoredTerms key={subjectId} subjectId={subjectId} />
    </Page>
  ) : (
    <Page
      title="Describe a deal"
      about="All of its amounts are in one currency. Assign its ratings on its page afterwards."
    >
      <TermsForm />
    </Page>
  );
}
