import { postEvent } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { choices, FormButton, Input, Select, TextArea, type Entries } from '../ui/form.tsx';
import { fractionOf } from './values.ts';

const KINDS = ['gate', 'suspension', 'discretionary-fee', 'mandatory-fee'];

/** A gate is announced, and is in no report until the next one. */
export function Redemptions({ subjectId }: { readonly subjectId: string }) {
  const { today } = useSession();
  const restrict = ({ date = today, expectedRecovery, feeRate, ...entries }: Entries) =>
    postEvent('redemptions.restricted', date, {
      subjectId,
      ...entries,
      expectedRecovery: expectedRecovery && fractionOf(expectedRecovery),
      feeRate: feeRate && fractionOf(feeRate),
    });
  const percentage = { type: 'number', step: 'any', min: 0, max: 100 };
  const from = <Input label="From" name="date" type="date" required defaultValue={today} />;
  return (
    <div className="row push">
      <FormButton label="Record a gate or fee" submit="Record and rescore" action={restrict}>
        <div className="fields">
          <Select label="Kind" name="kind" required options={choices(KINDS, 'Choose…')} />
          {from}
          <Input label="Expected recovery, %" name="expectedRecovery" {...percentage} />
          <Input label="Fee, %" name="feeRate" {...percentage} />
        </div>
        <TextArea label="Reason" name="reason" />
      </FormButton>
      <FormButton
        label="Record its end"
        title="Redemptions are restored"
        submit="Record and rescore"
        action={({ date = today, reason }) => postEvent('redemptions.restored', date, { subjectId, reason })}
      >
        {from}
        <TextArea label="Reason" name="reason" />
      </FormButton>
    </div>
  );
}
