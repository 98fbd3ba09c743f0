import type { AdoptedJson, AdoptionJson, ComparisonJson } from '@notchwatch/api';
import type { MethodologyDescription } from '@notchwatch/methodologies';
import { useState } from 'react';
import { path, post } from '../api/client.ts';
import { useGet, useMethodologies } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { Form, FormButton, Input, TextArea, type Entries } from '../ui/form.tsx';
import { SelectFilter, useFilters } from '../ui/list.tsx';
import { Nothing, Rating, Tag } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded, Loading, Notice } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { count, label, plural } from '../ui/words.ts';
import { Failures, jsonIn, OutcomesTable, useRun } from './parts.tsx';

type Overrides = Record<string, unknown>;

const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** The values that differ from the shipped ones. A field that is emptied goes back to its shipped value. */
function overridesIn(entries: Entries, { parameters }: MethodologyDescription): Overrides {
  return Object.fromEntries(
    parameters.flatMap(({ name, value }) => {
      const text = entries[name]?.trim();
      if (text === undefined) return [];
      const given = typeof value === 'string' ? text : jsonIn(text, name);
      return textOf(given) === textOf(value) ? [] : [[name, given]];
    }),
  );
}

function MigrationTable({
  comparison: { migration },
  scale,
}: {
  readonly comparison: ComparisonJson;
  readonly scale: readonly string[];
}) {
  const symbols = [...scale, null].filter((symbol) =>
    migration.some(({ from, to }) => from === symbol || to === symbol),
  );
  const columns = symbols.map((candidate): Column<string | null> => ({
    label: candidate ?? 'None',
    kind: 'number',
    cell: (live) => {
      const ratings = migration.find(({ from, to }) => from === live && to === candidate)?.count;
      if (!ratings) return <Nothing />;
      return live === candidate ? count(ratings) : <Tag tone="warning">{count(ratings)}</Tag>;
    },
  }));
  return (
    <Table
      rows={symbols}
      columns={[{ label: 'Live ↓, candidate →', cell: (live) => <Rating symbol={live} /> }, ...columns]}
    />
  );
}

interface CandidateProps {
  readonly methodology: MethodologyDescription;
  readonly live: Overrides;
  readonly onAdopted: (adopted: AdoptedJson) => void;
}

function Candidate({ methodology, live, onAdopted }: CandidateProps) {
  const { may, today } = useSession();
  const { id, parameters, scale } = methodology;
  const run = useRun<{ comparison: ComparisonJson; overrides: Overrides }>();
  const { comparison, overrides } = run.answer ?? {};
  const compare = (entries: Entries) =>
    run.start(async (progress) => {
      const candidate = overridesIn(entries, methodology);
      return {
        overrides: candidate,
        comparison: await post<ComparisonJson>(path`/methodologies/${id}/comparison?progress=${progress}`, {
          overrides: candidate,
        }),
      };
    });

  return (
    <>
      <Panel title="A candidate set" aside="It starts from the live values">
        <div className="padded">
          <Form submit="Compare with the live set" action={compare}>
            <Table
              rows={parameters}
              columns={[
                { label: 'Parameter', cell: ({ name }) => name },
                {
                  label: 'Source',
                  cell: ({ name, provenance }) =>
                    Object.hasOwn(live, name) ? <Tag tone="info">Overridden</Tag> : label(provenance),
                },
                { label: 'Meaning', kind: 'wide', cell: ({ description }) => description },
                {
                  label: 'Value',
                  cell: ({ name, value }) => (
                    <input
                      name={name}
                      aria-label={name}
                      spellCheck={false}
                      style={{ minWidth: 300 }}
                      defaultValue={textOf(Object.hasOwn(live, name) ? live[name] : value)}
                    />
                  ),
                },
              ]}
            />
          </Form>
        </div>
      </Panel>
      {run.running && <Loading progress={run.progress}>Rescoring…</Loading>}
      {comparison && (
        <>
          <Failures failures={comparison.failures} />
          <Panel
            title="Migration"
            note={
              comparison.differences
                .map((one) => `${one.name}: ${textOf(one.live)} to ${textOf(one.candidate)}`)
                .join('; ') || 'These are the live values.'
            }
            aside={
              may.administer &&
              comparison.differences.length > 0 && (
                <FormButton
                  label="Adopt this set"
                  submit="Adopt and rescore"
                  onDone={onAdopted}
                  action={(entries) =>
                    post<AdoptedJson>(path`/methodologies/${id}/parameters`, { ...entries, overrides })
                  }
                >
                  <Input
                    label="Version"
                    name="version"
                    required
                    maxLength={200}
                    hint="Assessments record this name."
                  />
                  <Input
                    label="In force from"
                    name="effectiveDate"
                    type="date"
                    min={today}
                    defaultValue={today}
                  />
                  <TextArea
                    label="Reason"
                    name="reason"
                    required
                    hint="Each rating whose outcome changes gets a review, in the time that the house policy allows."
                  />
                </FormButton>
              )
            }
          >
            {comparison.migration.length > 0 ? (
              <MigrationTable comparison={comparison} scale={scale} />
            ) : (
              <Empty title="No subject is under this methodology" />
            )}
          </Panel>
          {comparison.subjects.length > 0 && (
            <Panel title="Whose outcome changes">
              <OutcomesTable subjects={comparison.subjects} />
            </Panel>
          )}
        </>
      )}
    </>
  );
}

function Sets({ methodology }: { readonly methodology: MethodologyDescription }) {
  const query = useGet<AdoptionJson[]>(path`/methodologies/${methodology.id}/parameters`);
  const [adopted, setAdopted] = useState<AdoptedJson>();
  return (
    <Loaded query={query}>
      {(adoptions) => (
        <>
          <Candidate
            key={adoptions.length}
            methodology={methodology}
            live={adoptions.find(({ live }) => live)?.overrides ?? {}}
            onAdopted={setAdopted}
          />
          {adopted && (
            <Notice tone="good">
              "{adopted.version}" is in force from {adopted.effectiveDate}, for{' '}
              {plural(adopted.rescoring, 'subject')}. Rescoring runs in the background.
            </Notice>
          )}
          {adoptions.length > 0 && (
            <Panel title="Adopted sets">
              <Table
                rows={adoptions.toReversed()}
                columns={[
                  {
                    label: 'Version',
                    cell: ({ version, live }) => (
                      <>
                        {version} {live && <Tag tone="good">Live</Tag>}
                      </>
                    ),
                  },
                  { label: 'From', cell: ({ effectiveDate }) => effectiveDate },
                  {
                    label: 'Overrides',
                    kind: 'text',
                    cell: ({ overrides }) => Object.keys(overrides).join(', ') || <Nothing>None</Nothing>,
                  },
                  { label: 'Reason', kind: 'wide', cell: ({ reason }) => reason },
                ]}
              />
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}

export function ParametersPage() {
  const methodologies = useMethodologies();
  const filters = useFilters({ methodology: methodologies[0]?.id ?? '' });
  const methodology = methodologies.find(({ id }) => id === filters.values.methodology) ?? methodologies[0];
  return (
    <Page
      title="Parameters"
      about={methodology?.title}
      actions={
        <SelectFilter filters={filters} name="methodology" options={methodologies.map(({ id }) => id)} />
      }
    >
      {methodology ? <Sets key={methodology.id} methodology={methodology} /> : <Loading />}
    </Page>
  );
}
