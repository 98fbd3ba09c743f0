import type {
  PolicyAdoptedJson,
  PolicyJson,
  PolicyTrialJson,
  PolicyVersionJson,
  ThresholdJson,
} from '@notchwatch/api';
import { useRef, useState } from 'react';
import { useRun } from '../analysis/parts.tsx';
import { get, post } from '../api/client.ts';
import { useGet, useMethodologies } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { Form, FormButton, Options, TextArea, type Entries } from '../ui/form.tsx';
import { Nothing, Tag } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Loaded, Loading, Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { plural, timeOf } from '../ui/words.ts';
import { draftIn, overridesOf, type Override } from './draft.ts';
import { Differences, TrialEffects } from './trial.tsx';

const SECTIONS = [
  ['methodologies', 'Methodology'],
  ['subjects', 'Subject'],
] as const;

const Figure = (input: {
  name: string;
  'aria-label': string;
  defaultValue?: number;
  placeholder?: string;
}) => <input type="number" step="any" required={!input.placeholder} style={{ width: 110 }} {...input} />;

interface OverridesProps {
  readonly policy: PolicyJson;
  readonly thresholds: readonly ThresholdJson[];
  readonly onEdit: () => void;
}

function Overrides({ policy, thresholds, onEdit }: OverridesProps) {
  const { may } = useSession();
  const methodologies = useMethodologies().map(({ id }) => id);
  const [rows, setRows] = useState(() => overridesOf(policy));
  const nextKey = useRef(rows.length);
  const names = thresholds.filter(({ bookWide }) => !bookWide).map(({ name }) => name);
  const edit = (next: Override[]) => (setRows(next), onEdit());
  const fields = ({ key, section, id, name, value }: Override) => ({
    id:
      section === 'methodologies' ? (
        <select name={`methodologies ${key}`} aria-label="Methodology" defaultValue={id}>
          <Options options={methodologies} including={id} />
        </select>
      ) : (
        <input
          name={`subjects ${key}`}
          aria-label="Subject's id"
          defaultValue={id}
          required
          maxLength={200}
        />
      ),
    name: (
      <select name={`name ${key}`} aria-label="Threshold" defaultValue={name}>
        <Options options={names} />
      </select>
    ),
    value: <Figure name={`value ${key}`} aria-label="Value" defaultValue={value} />,
  });

  return (
    <>
      <h3>Overrides</h3>
      <p className="muted">
        {rows.length === 0 && 'There are none. '}A subject's own come before its methodology's, and those
        before the whole book's.
      </p>
      {rows.length > 0 && (
        <Table
          rows={rows}
          rowKey={({ key }) => String(key)}
          columns={[
            { label: 'For', cell: ({ section }) => SECTIONS.find(([one]) => one === section)?.[1] },
            { label: 'Id', cell: (row) => (may.administer ? fields(row).id : row.id) },
            { label: 'Threshold', cell: (row) => (may.administer ? fields(row).name : row.name) },
            { label: 'Value', kind: 'wide', cell: (row) => (may.administer ? fields(row).value : row.value) },
            may.administer && {
              label: '',
              cell: (row) => (
                <button type="button" onClick={() => edit(rows.filter((other) => other !== row))}>
                  Remove
                </button>
              ),
            },
          ]}
        />
      )}
      {may.administer && (
        <div className="row">
          {SECTIONS.map(([section, noun]) => (
            <button
              key={section}
              type="button"
              onClick={() => edit([...rows, { key: nextKey.current++, section }])}
            >
              Add one for a {noun.toLowerCase()}
            </button>
          ))}
        </div>
      )}
    </>
  );
}

interface CandidateProps {
  readonly policy: PolicyJson;
  readonly thresholds: readonly ThresholdJson[];
  readonly onAdopted: (adopted: PolicyAdoptedJson) => void;
}

function Candidate({ policy, thresholds, onAdopted }: CandidateProps) {
  const { may } = useSession();
  const run = useRun<{ trial: PolicyTrialJson; draft: object }>();
  // What is adopted is what was tried, so an edit puts the trial away.
  const [edited, setEdited] = useState(false);
  const { trial, draft } = (!edited && run.answer) || {};
  const values: Readonly<Record<string, number>> = policy.thresholds;
  const tryIt = (entries: Entries) =>
    run.start(async () => {
      setEdited(false);
      const candidate = { basedOn: policy.basedOn, ...draftIn(entries, thresholds) };
      return { draft: candidate, trial: await post<PolicyTrialJson>('/policy/trial', candidate) };
    });

  const figures = (
    <>
      <Table
        rows={thresholds}
        columns={[
          { label: 'Threshold', cell: ({ name }) => name },
          { label: 'Meaning', kind: 'wide', cell: ({ description }) => description },
          { label: 'Default', kind: 'number', cell: (row) => <Nothing>{row.default}</Nothing> },
          {
            label: 'Whole book',
            kind: 'number',
            cell: ({ name, default: shipped }) =>
              may.administer ? (
                <Figure
                  name={name}
                  aria-label={name}
                  defaultValue={values[name]}
                  placeholder={String(shipped)}
                />
              ) : (
                values[name]
              ),
          },
        ]}
      />
      <Overrides policy={policy} thresholds={thresholds} onEdit={() => setEdited(true)} />
    </>
  );

  return (
    <>
      <Panel
        title={may.administer ? 'A candidate policy' : 'The policy in force'}
        aside={`${may.administer ? 'It starts from version' : 'Version'} ${policy.version}`}
      >
        <div className="padded stack" onInput={() => setEdited(true)}>
          {may.administer ? (
            <Form submit="Try it against the book" action={tryIt}>
              {figures}
            </Form>
          ) : (
            figures
          )}
        </div>
      </Panel>
      {run.running && <Loading>Trying it…</Loading>}
      {trial && (
        <TrialEffects trial={trial}>
          <FormButton
            label="Adopt this policy"
            submit="Adopt"
            onDone={onAdopted}
            action={(entries) => post<PolicyAdoptedJson>('/policy', { ...draft, ...entries })}
          >
            <TextArea
              label="Reason"
              name="reason"
              required
              hint="Every subject's alerts and reviews follow at once."
            />
          </FormButton>
        </TrialEffects>
      )}
    </>
  );
}

function Versions({ onChosen }: { readonly onChosen: (policy: PolicyJson) => void }) {
  const { may } = useSession();
  const { data: versions = [] } = useGet<PolicyVersionJson[]>('/policy/versions');
  const startFrom = (version: number, label: string) =>
    may.administer && (
      <ActionButton
        label={label}
        action={async () => onChosen(await get<PolicyJson>('/policy', { version }))}
      />
    );
  if (versions.length === 0) return null;
  return (
    <Panel title="Adopted versions" aside={startFrom(0, 'Start from the defaults')}>
      <Table
        rows={versions.toReversed()}
        columns={[
          {
            label: 'Version',
            cell: ({ version, live }) => (
              <>
                {version} {live && <Tag tone="good">Live</Tag>}
              </>
            ),
          },
          { label: 'Adopted', cell: ({ adoptedAt }) => timeOf(adoptedAt) },
          { label: 'By', cell: ({ adoptedBy }) => adoptedBy },
          {
            label: 'Changes',
            kind: 'wide',
            cell: ({ differences }) => <Differences differences={differences} />,
          },
          { label: 'Reason', kind: 'text', cell: ({ reason }) => reason },
          may.administer && { label: '', cell: ({ version }) => startFrom(version, 'Start from it') },
        ]}
      />
    </Panel>
  );
}

export function PolicyPage() {
  const live = useGet<PolicyJson>('/policy');
  const thresholds = useGet<ThresholdJson[]>('/policy/thresholds');
  const [chosen, setChosen] = useState<PolicyJson>();
  const [adopted, setAdopted] = useState<PolicyAdoptedJson>();
  return (
    <Page
      title="House policy"
      about="When to alert and when to review. These figures are the house's, not an agency's."
    >
      <Loaded query={thresholds}>
        {(described) => (
          <Loaded query={live}>
            {(inForce) => {
              const policy = chosen?.basedOn === inForce.version ? chosen : inForce;
              return (
                <Candidate
                  key={`${policy.basedOn} ${policy.version}`}
                  policy={policy}
                  thresholds={described}
                  onAdopted={setAdopted}
                />
              );
            }}
          </Loaded>
        )}
      </Loaded>
      {adopted && (
        <Notice tone="good">
          Version {adopted.version} is in force. The alerts and reviews of{' '}
          {plural(adopted.subjects, 'subject')} follow in the background.
        </Notice>
      )}
      <Versions onChosen={(policy) => (setChosen(policy), scrollTo(0, 0))} />
    </Page>
  );
}
