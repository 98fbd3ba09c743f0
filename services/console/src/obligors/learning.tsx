import type { Assessment } from '@notchwatch/methodologies';
import { isHeldDownByRatings } from '@notchwatch/methodologies/learning-offer';
import { useQueryClient } from '@tanstack/react-query';
import { send } from '../api/client.ts';
import { SESSION_KEY, useSession } from '../shell/session.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { Panel } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';

function Switch() {
  const client = useQueryClient();
  const { learnRatings, may } = useSession();
  const toggle = () =>
    send('PATCH', '/settings?wait=true', { learnRatings: !learnRatings }).then(() =>
      client.invalidateQueries({ queryKey: SESSION_KEY }),
    );
  return (
    <span className="push">
      {may.administer ? (
        <ActionButton label={learnRatings ? 'Stop learning' : 'Learn ratings'} action={toggle} />
      ) : (
        <span className="muted">An admin can turn it {learnRatings ? 'off' : 'on'}.</span>
      )}
    </span>
  );
}

export function LearningSetting() {
  const { learnRatings } = useSession();
  return (
    <Panel title="Ratings learned from the book">
      <div className="padded row">
        {learnRatings
          ? "On: a rating printed in one fund's report fills the gap in another's."
          : "Off: a fund's holdings are rated only by its own reports and by rating changes."}
        <Switch />
      </div>
    </Panel>
  );
}

export function LearningOffer({ assessment }: { readonly assessment: Assessment | null | undefined }) {
  const { learnRatings } = useSession();
  if (learnRatings || !assessment || !isHeldDownByRatings(assessment)) return null;
  return (
    <Notice>
      <div className="row">
        Missing ratings hold the outcome down. What other funds in the book print can fill the gaps.
        <Switch />
      </div>
    </Notice>
  );
}
