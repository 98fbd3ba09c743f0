import type { AlertJson, RatingActionResultJson, ReviewJson } from '@notchwatch/api';
import { inTermsOf, shortTermOf } from '@notchwatch/ratings';
import { useState } from 'react';
import { path, post } from '../api/client.ts';
import { useMethodology, useSeen, type SubjectDetail } from '../api/queries.ts';
import { ratingLines } from '../book/rating-lines.ts';
import { choicesFor, DIRECTIONS, WORDS } from '../reviews/action-choices.ts';
import { TrancheDecisions, useTrancheDecisions } from '../reviews/tranche-decisions.tsx';
import { useSession } from '../shell/session.ts';
import { Checkbox, choices, Dialog, Form, Select, TextArea, type Entries } from '../ui/form.tsx';
import { Rating } from '../ui/marks.tsx';
import { Facts } from '../ui/page.tsx';
import { ActionEffects } from './action-effects.tsx';

const EACH = 'each';

interface Props {
  readonly subject: SubjectDetail;
  /** The review that the action concludes. */
  readonly review?: ReviewJson;
  /** The alert that it is taken from. */
  readonly alert?: AlertJson;
  readonly onDone: (result: RatingActionResultJson) => void;
  readonly onClose: () => void;
}

export function RatingActionDialog({ subject, review, alert, onDone, onClose }: Props) {
  const { requireApproval } = useSession();
  const scale = useMethodology(subject.methodology)?.scale ?? [];
  const asSeen = useSeen({ assessmentId: subject.assessmentId, ratingVersion: subject.ratingVersion });
  const tranches = (subject.assessment?.tranches ?? []).map((tranche) => tranche.trancheId);
  const each = useTrancheDecisions(subject, scale);
  const [trancheId, setTrancheId] = useState(alert?.trancheId ?? '');
  const [asked, setAsked] = useState<string>();
  const [askedDirection, setDirection] = useState<string>();
  const [askedToKeep, setKeepsMonitor] = useState<boolean>();
  const [isPreliminary, setPreliminary] = useState(subject.assessment?.preliminary ?? false);
  const [picked, setPicked] = useState('');

  const { own, advice, everyTranche, indicated, onMonitor, symbols, actions } = choicesFor(
    subject,
    trancheId,
    scale,
  );
  const recommendation = subject.assessment?.recommendation;
  // A recommendation overrides the scorecard, which takes no account of a gate.
  const proposed = recommendation?.rating ?? indicated;
  const start = advice?.decision?.action;
  const direction = askedDirection ?? advice?.decision?.direction ?? '';
  const keepsMonitor =
    askedToKeep ??
    subject.recommendations.some((one) => one.decision?.keepMonitor && (everyTranche || one === advice));
  const offersEach = everyTranche && each.lines.length > 0;
  const isEach = offersEach && !actions.some((candidate) => candidate === asked);
  const chosenAction =
    actions.length === 1 ? actions[0] : actions.find((candidate) => candidate === (asked ?? start));
  const action = isEach ? undefined : chosenAction;
  const offered = action && symbols[action];
  const rating = offered
    ? ([picked, advice?.decision?.rating, proposed, shortTermOf(proposed)].find((symbol) =>
        offered.includes(symbol ?? ''),
      ) ?? '')
    : own?.rating;
  const decides = isEach || Boolean(offered) || action === 'affirm';
  const chosen = decides && !everyTranche && rating;
  const differs = Boolean(chosen) && rating !== inTermsOf(rating, indicated);
  const overrides = Boolean(chosen && recommendation) && rating !== recommendation?.rating;

  const isComplete = isEach
    ? each.isComplete
    : action && (!offered || rating) && (action !== 'place-monitor' || direction);
  const request = {
    action,
    tranches: isEach ? each.decisions : undefined,
    trancheId: trancheId || undefined,
    rating: offered ? rating : undefined,
    direction: action === 'place-monitor' ? direction : undefined,
    preliminary: (action === 'assign' && isPreliminary) || undefined,
    keepMonitor: (decides && onMonitor && keepsMonitor) || undefined,
    reviewId: review?.id,
  };

  const take = ({ reason }: Entries) =>
    asSeen((seen) =>
      post<RatingActionResultJson>(path`/subjects/${subject.subjectId}/actions`, {
        ...request,
        ...seen,
        reason,
      }),
    );
  return (
    <Dialog
      title={`${review ? 'Complete the review of' : 'Rating action on'} ${subject.name ?? subject.subjectId}`}
      wide={offersEach}
      onClose={onClose}
    >
      <Form
        submit={requireApproval ? 'Propose for approval' : 'Record the action'}
        action={take}
        onDone={onDone}
        onCancel={onClose}
      >
        {review && <p className="muted">{review.summary}</p>}
        {tranches.length > 0 && (
          <Select
            label="Tranche"
            name="trancheId"
            value={trancheId}
            onChange={({ target }) => setTrancheId(target.value)}
            options={[['', 'Every tranche'], ...tranches]}
          />
        )}
        {everyTranche ? (
          !isEach && (
            <Facts
              facts={ratingLines(subject, scale).map((line) => [
                line.trancheId && `Tranche ${line.trancheId}`,
                `Assigned ${line.assigned ?? 'none'}, indicated ${line.indicated ?? 'none'}`,
              ])}
            />
          )
        ) : (
          <Facts
            facts={[
              [
                'Assigned',
                <Rating
                  key="assigned"
                  symbol={own?.rating}
                  monitor={own?.monitor?.direction}
                  preliminary={own?.preliminary}
                />,
              ],
              ['Indicated', <Rating key="indicated" symbol={indicated} />],
              [
                'Recommended',
                advice && (
                  <>
                    <strong>{advice.action}.</strong> {advice.ground} {recommendation?.reason}
                  </>
                ),
              ],
            ]}
          />
        )}
        <div className="fields">
          <Select
            label="Action"
            name="action"
            required
            value={isEach ? EACH : (action ?? '')}
            onChange={({ target }) => setAsked(target.value)}
            options={[
              offersEach ? [EACH, 'Decide each tranche'] : ['', 'Choose…'],
              ...actions.map((one) => [one, WORDS[one]] as const),
            ]}
          />
          {offered && (
            <Select
              label="Rating"
              name="rating"
              required
              value={rating}
              onChange={({ target }) => setPicked(target.value)}
              options={[['', 'Choose…'], ...offered]}
            />
          )}
          {action === 'place-monitor' && (
            <Select
              label="Direction"
              name="direction"
              required
              value={direction}
              onChange={({ target }) => setDirection(target.value)}
              options={choices(DIRECTIONS, 'Choose…')}
            />
          )}
        </div>
        {isEach && <TrancheDecisions {...each} />}
        {action === 'assign' && (
          <Checkbox
            label="Preliminary"
            checked={isPreliminary}
            onChange={({ target }) => setPreliminary(target.checked)}
          />
        )}
        {decides && onMonitor && (
          <Checkbox
            label="Keep it on Monitor"
            checked={keepsMonitor}
            onChange={({ target }) => setKeepsMonitor(target.checked)}
          />
        )}
        {isComplete && <ActionEffects subjectId={subject.subjectId} request={request} />}
        <TextArea
          label="Reason"
          name="reason"
          required={(isEach && each.needsReason) || differs || overrides || !decides}
          hint={
            differs &&
            indicated &&
            `${rating} differs from the indicated ${indicated}. That gap is accepted, and drift is measured from it.`
          }
        />
      </Form>
    </Dialog>
  );
}
