import type { ObligorDetailJson } from '@notchwatch/api';
import { agencyName, parseRating } from '@notchwatch/ratings';
import { Link, useParams } from 'react-router';
import { path, post, withQuery } from '../api/client.ts';
import { postEvent, useGet } from '../api/queries.ts';
import { RATING_COLUMNS, Reasons } from '../book/attention.tsx';
import { useSession } from '../shell/session.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { useFirst } from '../ui/first-rows.tsx';
import { FieldFaults } from '../ui/faults.ts';
import { choices, FormButton, Input, Select, TextArea, type Entries } from '../ui/form.tsx';
import { Bar, Nothing, Rating, SubjectLink, Tag } from '../ui/marks.tsx';
import { Facts, Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { formatCell, label, plural } from '../ui/words.ts';
import { Decisions, IdentityChanges } from './decisions.tsx';
import { WaitingMatches } from './waiting-matches.tsx';

interface Props {
  readonly obligor: ObligorDetailJson;
}

function Changes({ obligor }: Props) {
  const { today } = useSession();
  const { name, aliases, parent } = obligor;

  async function rerate({ date = today, ...change }: Entries) {
    // The API keeps whatever a feed prints, but here an unknown symbol is a slip of the hand, and events are for good.
    if (change.rating && parseRating(change.rating, change.agency).status === 'unknown-scale')
      throw new FieldFaults(['rating', `"${change.rating}" is not on a rating scale that notchwatch knows.`]);
    return postEvent('rating.changed', date, { issuer: name, ...change });
  }

  function describe(entries: Entries) {
    const listed = (entries.aliases ?? '').split('\n').flatMap((line) => line.trim() || []);
    return post('/obligors', {
      name,
      aliases: listed.filter((alias) => !aliases.includes(alias)),
      removedAliases: aliases.filter((alias) => !listed.includes(alias)),
      parent: entries.parent === parent ? undefined : (entries.parent ?? null),
    });
  }
  return (
    <>
      <FormButton label="Aliases and parent" submit="Save and rescore" action={describe}>
        <TextArea
          label="Aliases"
          name="aliases"
          rows={5}
          defaultValue={aliases.join('\n')}
          hint="One on each line."
        />
        <Input
          label="Parent"
          name="parent"
          defaultValue={parent}
          hint="Obligors with one parent count as one family."
        />
      </FormButton>
      <IdentityChanges obligor={obligor} />
      <FormButton label="Record a rating change" submit="Record and rescore" action={rerate}>
        <div className="fields">
          <Input
            label="Agency"
            name="agency"
            required
            defaultValue={agencyName(obligor.ratingHistory[0]?.agency ?? '')}
            hint='Or "analyst" or "estimate".'
          />
          <Input label="Rating" name="rating" hint="WR withdraws. Empty changes only the watch." />
          <Select
            label="Watch"
            name="watch"
            options={choices(['negative', 'positive', 'developing'], 'None')}
          />
          <Input
            label="Effective date"
            hint="Of two ratings from one agency on one day, the lower stands."
            name="date"
            type="date"
            required
            defaultValue={today}
          />
        </div>
      </FormButton>
    </>
  );
}

function Exposures({ obligor: { key, exposures, namedBy, proposedMatches } }: Props) {
  const [rows, more] = useFirst(exposures, 25);
  const largest = exposures.reduce((most, { share }) => Math.max(most, share), 0) || 1;
  const subjects = new Set(exposures.map(({ subjectId }) => subjectId)).size;
  return (
    <Panel
      title="Who is exposed"
      aside={
        <>
          {more || plural(subjects, 'subject')}
          {subjects > 0 && <ExportLinks route={path`/obligors/${key}`} />}
        </>
      }
    >
      {subjects === 0 ? (
        <Empty
          title={
            proposedMatches.length > 0
              ? 'It may be held under another name'
              : namedBy.length > 0
                ? 'No subject holds it directly'
                : 'No subject is exposed to it'
          }
        />
      ) : (
        <Table
          linked
          rows={rows}
          columns={[
            {
              label: 'Subject',
              kind: 'wide',
              cell: ({ subjectId, subjectName, attention }) => (
                <>
                  <SubjectLink id={subjectId} name={subjectName} />
                  <Reasons attention={attention} />
                </>
              ),
            },
            ...RATING_COLUMNS,
            { label: 'Role', cell: ({ role }) => label(role) },
            {
              label: "Obligor's rating used",
              cell: ({ rating, watch }) => (
                <>
                  {rating ?? <Nothing>unrated</Nothing>} {watch && <Tag tone="warning">Watch {watch}</Tag>}
                </>
              ),
            },
            {
              label: 'Amount',
              kind: 'number',
              hint: "In the subject's currency",
              cell: ({ amount }) => formatCell(amount, 'amount'),
            },
            {
              label: 'Of its scored assets',
              hint: 'Without what its methodology leaves out, such as cash',
              kind: 'number',
              cell: ({ share }) => (
                <span className="measure">
                  {formatCell(share, 'share')} <Bar share={share / largest} />
                </span>
              ),
            },
          ]}
        />
      )}
    </Panel>
  );
}

function NamedBy({ obligor: { namedBy } }: Props) {
  const [rows, more] = useFirst(namedBy, 25);
  return (
    rows.length > 0 && (
      <Panel
        title="Who else names it"
        aside={more}
        note="As a parent, a sovereign or another party that is watched and has no weight in the score."
      >
        <Table
          linked
          rows={rows}
          columns={[
            {
              label: 'Subject',
              cell: ({ subjectId, subjectName }) => <SubjectLink id={subjectId} name={subjectName} />,
            },
          ]}
        />
      </Panel>
    )
  );
}

function Obligor({ obligor }: Props) {
  const { may } = useSession();
  const { name, aliases, keys, parent, familyName, country, industry, ratingHistory } = obligor;
  return (
    <Page
      title={name}
      about={['Obligor', country, industry].filter(Boolean).join(' · ')}
      actions={may.act && <Changes obligor={obligor} />}
    >
      <WaitingMatches matches={obligor.proposedMatches} />
      <Exposures obligor={obligor} />
      <NamedBy obligor={obligor} />
      <div className="columns">
        <Panel
          title="Rating history"
          aside={
            ratingHistory.length > 0 && (
              <ExportLinks route={path`/obligors/${obligor.key}`} query={{ list: 'ratings' }} />
            )
          }
        >
          {ratingHistory.length === 0 ? (
            <Empty title="No rating changes on record">
              A rating printed in a holdings report counts as of that report's date.
            </Empty>
          ) : (
            <Table
              rows={ratingHistory}
              columns={[
                { label: 'Date', cell: ({ date }) => date },
                { label: 'Agency', cell: ({ agency }) => (agency ? agencyName(agency) : <Nothing />) },
                { label: 'Rating', cell: ({ rating }) => <Rating symbol={rating} /> },
                { label: 'Watch', cell: ({ watch }) => watch && <Tag tone="warning">{label(watch)}</Tag> },
                {
                  label: 'Of',
                  cell: ({ securityId, ratingClass }) =>
                    securityId ?? label(ratingClass ?? 'senior-unsecured'),
                },
              ]}
            />
          )}
        </Panel>
        <Panel title="How it is recognised">
          <div className="padded">
            <Facts
              facts={[
                ['Name', name],
                ['Aliases', aliases.join('; ') || <Nothing>None</Nothing>],
                ['Parent', parent ?? <Nothing>None</Nothing>],
                ['Family', familyName !== name && familyName !== parent && familyName],
                ['Identifiers', keys.filter((key) => !key.startsWith('name:')).join(', ')],
              ]}
            />
          </div>
        </Panel>
      </div>
      <Decisions decisions={obligor.decisions} />
    </Page>
  );
}

export function ObligorPage() {
  const { key = '' } = useParams();
  const query = useGet<ObligorDetailJson>(path`/obligors/${key}`);
  if (query.data) return <Obligor obligor={query.data} />;
  return (
    <Page title="Obligor">
      <Loaded query={query}>{() => null}</Loaded>
      {query.error && (
        <Link to={withQuery('/obligors', { search: key.replace(/^[a-z]+:/, '') })}>
          Search for it by part of its name, an alias or an identifier
        </Link>
      )}
    </Page>
  );
}
