import { useQueryClient } from '@tanstack/react-query';
import { useId } from 'react';
import { send } from '../api/client.ts';
import { SESSION_KEY, useSession } from '../shell/session.ts';
import { FormButton, Input, Options, type Entries } from '../ui/form.tsx';
import { Panel } from '../ui/page.tsx';

export function TimeZonePanel() {
  const client = useQueryClient();
  const zones = useId();
  const { timeZone, today, may } = useSession();
  const change = (entries: Entries) =>
    send('PATCH', '/settings', { timeZone: entries.timeZone?.trim() }).then(() =>
      client.invalidateQueries({ queryKey: SESSION_KEY }),
    );
  return (
    <Panel title="The book's clock">
      <div className="padded row">
        Days begin at midnight in {timeZone}, where today is {today}.
        {may.administer && (
          <span className="push">
            <FormButton
              label="Change the time zone"
              title="Change the time zone"
              submit="Change"
              action={change}
            >
              <Input
                label="Time zone"
                name="timeZone"
                list={zones}
                required
                defaultValue={timeZone}
                hint="It decides when facts take effect, reviews fall due and digests go out."
              />
              <datalist id={zones}>
                <Options options={Intl.supportedValuesOf('timeZone')} including="UTC" />
              </datalist>
            </FormButton>
          </span>
        )}
      </div>
    </Panel>
  );
}
