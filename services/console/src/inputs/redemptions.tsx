import type { EventJson } from '@notchwatch/api';
import { countedEvents, postEvent, useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { FieldFaults } from '../ui/faults.ts';
import { useFirst } from '../ui/first-rows.tsx';
import { choices, FormButton, Input, Select, TextArea, type Entries } from '../ui/form.tsx';
import { Tag } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { label, percent } from '../ui/words.ts';
import { fractionOf } from './values.ts';

const KINDS = ['gate', 'suspension', 'discretionary-fee', 'mandatory-fee'];

interface Announced {
  readonly date: string;
  /** Absent for the end of a restriction. */
  readonly kind?: string;
  readonly expectedRecovery?: number;
  readonly feeRate?: number;
  readonly reason?: string;
}

function Record({ subjectId, since }: { readonly subjectId: string; readonly since: string | undefined }) {
  const { today } = useSession();
  function restrict({ date = today, expectedRecovery, feeRate, ...entries }: Entries) {
    // A gate that is dated ahead by a slip would raise no alert until then.
    if (date > today) throw new FieldFaults(['date', 'must not be after today']);
    if (feeRate && !entries.kind?.endsWith('fee'))
      throw new FieldFaults(['feeRate', 'goes only with a fee. Record the fee by itself.']);
    return postEvent('redemptions.restricted', date, {
      subjectId,
      ...entries,
      expectedRecovery: expectedRecovery && fractionOf(expectedRecovery),
      feeRate: feeRate && fractionOf(feeRate),
    });
  }
  function restore({ date = today, reason }: Entries) {
    if (since && date < since)
      throw new FieldFaults(['date', `must not be before the restriction began, on ${since}`]);
    return postEvent('redemptions.restored', date, { subjectId, reason });
  }
  const percentage = { type: 'number', step: 'any', min: 0, max: 100 };
  const date = <Input label="Date" name="date" type="date" required defaultValue={today} />;
  return (
    <>
      <FormButton label="Record a gate or fee" submit="Record and rescore" action={restrict}>
        <div className="fields">
          <Select label="Kind" name="kind" required options={choices(KINDS, 'Choose…')} />
          {date}
          <Input
            label="Expected recovery, %"
            name="expectedRecovery"
            hint="Of what investors are owed, such as 97."
            {...percentage}
          />
          <Input label="Fee, %" name="feeRate" {...percentage} />
        </div>
        <TextArea label="Reason" name="reason" />
      </FormButton>
      <FormButton
        label="Record its end"
        title="Redemptions are restored"
        submit="Record and rescore"
        action={restore}
      >
        {date}
        <TextArea label="Reason" name="reason" />
      </FormButton>
    </>
  );
}

/** A gate is announced, and is in no report until the next one. */
export function Redemptions({ subjectId }: { readonly subjectId: string }) {
  const { may, today } = useSession();
  const restricted = useList<EventJson>('/events', {
    subjectId,
    type: 'redemptions.restricted',
    limit: 1000,
  });
  const restored = useList<EventJson>('/events', { subjectId, type: 'redemptions.restored', limit: 1000 });
  const announced = countedEvents([restricted, restored].flatMap(({ data }) => data?.items ?? []))
    .map(({ effectiveDate, data }): Announced => ({ ...(data as object), date: effectiveDate }))
    .toReversed();
  const [rows, more] = useFirst(announced, 5);
  const since = announced.find(({ kind, date }) => kind && date <= today)?.date;
  return (
    <Panel title="Redemptions" aside={may.act && <Record subjectId={subjectId} since={since} />} note={more}>
      <Loaded query={restricted}>
        {() =>
          rows.length === 0 ? (
            <p className="padded muted">No gate, suspension or fee has been recorded.</p>
          ) : (
            <Table
              rows={rows}
              columns={[
                { label: 'Date', cell: ({ date }) => date },
                {
                  label: 'What',
                  cell: ({ kind }) => (
                    <Tag tone={kind ? 'critical' : 'good'}>{label(kind ?? 'restored')}</Tag>
                  ),
                },
                {
                  label: 'Expected recovery',
                  kind: 'number',
                  cell: ({ expectedRecovery: share }) => share !== undefined && percent(share),
                },
                {
                  label: 'Fee',
                  kind: 'number',
                  cell: ({ feeRate }) => feeRate !== undefined && percent(feeRate),
                },
                { label: 'Reason', kind: 'wide', cell: ({ reason }) => reason },
              ]}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}
