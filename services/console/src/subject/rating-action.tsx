import type { AlertJson, RatingActionBody, RatingActionResultJson, ReviewJson } from '@notchwatch/api';
import { inTermsOf, isShortTerm, SHORT_TERM_SCALE, shortTermOf } from '@notchwatch/ratings';
import { useState } from 'react';
import { path, post } from '../api/client.ts';
import { useMethodology, useSeen, type SubjectDetail } from '../api/queries.ts';
import { ratingLines } from '../book/rating-lines.ts';
import { useSession } from '../shell/session.ts';
import { Checkbox, choices, Dialog, Form, Select, TextArea, type Entries } from '../ui/form.tsx';
import { Rating } from '../ui/marks.tsx';
import { Facts } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';
import { ActionEffects } from './action-effects.tsx';

type Action = RatingActionBody['action'];

const WORDS: Readonly<Record<Action, string>> = {
  affirm: 'Affirm',
  downgrade: 'Downgrade',
  upgrade: 'Upgrade',
  assign: 'Assign a rating',
  'place-monitor': 'Place on Monitor',
  'remove-monitor': 'Remove from Monitor',
  withdraw: 'Withdraw',
};

/** Where a tranche stands or, with none named, the subject; and what may be done from there. */
function choicesFor(subject: SubjectDetail, trancheId: string, longTerm: readonly string[]) {
  const reached = subject.ratings.filter((rating) => !trancheId || rating.trancheId === trancheId);
  const own = reached.find((rating) => rating.trancheId === trancheId);
  const everyTranche = subject.kind === 'deal' && !trancheId && !own?.rating;
  const outcome = trancheId
    ? subject.assessment?.tranches?.find((tranche) => tranche.trancheId === trancheId)?.outcome
    : subject.outcome;
  // ABCP is rated on the short-term scale. One that has a long-term rating may be assigned a short-term one.
  const isAbcp = subject.assessment?.shortTermOutcome !== undefined;
  const isShort = isShortTerm(own?.rating) || (isAbcp && (own?.rating ?? 'D') === 'D');
  const scale = isShort ? SHORT_TERM_SCALE : longTerm;
  const indicated = isShort ? shortTermOf(outcome) : outcome;
  const step = scale.indexOf(own?.rating ?? '');
  const rated = reached.some(({ rating }) => rating);
  const onMonitor = reached.some(({ monitor }) => monitor);
  const symbols: Partial<Record<Action, readonly string[]>> = {
    assign: isAbcp && !own?.preliminary ? SHORT_TERM_SCALE : scale,
    upgrade: scale.slice(0, step),
    downgrade: scale.slice(step + 1),
  };
  const fits: Record<Action, boolean | undefined> = {
    affirm: everyTranche ? rated : step >= 0,
    downgrade: step >= 0 && step < scale.length - 1,
    upgrade: step > 0,
    assign: !everyTranche && (step < 0 || own?.preliminary || (isAbcp && !isShort)),
    'place-monitor': rated,
    'remove-monitor': onMonitor,
    withdraw: rated,
  };
  return {
    own,
    everyTranche,
    indicated,
    onMonitor,
    symbols,
    actions: (Object.keys(fits) as Action[]).filter((action) => fits[action]),
  };
}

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
  const anyRated = subject.ratings.some(({ rating }) => rating);
  const [trancheId, setTrancheId] = useState(alert?.trancheId ?? (anyRated ? '' : (tranches[0] ?? '')));
  const [asked, setAsked] = useState<string>();
  const [direction, setDirection] = useState('');
  const [keepsMonitor, setKeepsMonitor] = useState(false);
  const [isPreliminary, setPreliminary] = useState(subject.assessment?.preliminary ?? false);
  const [picked, setPicked] = useState('');

  const { own, everyTranche, indicated, onMonitor, symbols, actions } = choicesFor(subject, trancheId, scale);
  const recommendation = subject.assessment?.recommendation;
  // A recommendation overrides the scorecard, which takes no account of a gate.
  const proposed = recommendation?.rating ?? indicated;
  // The model only indicates, so an action is chosen for the analyst only where a rating has been recommended.
  const isRecommended = recommendation ?? (alert?.recommendedRating && (alert.trancheId ?? '') === trancheId);
  const start = isRecommended && symbols.downgrade?.includes(proposed ?? '') ? 'downgrade' : '';
  const action =
    actions.length === 1 ? actions[0] : actions.find((candidate) => candidate === (asked ?? start));
  const offered = action && symbols[action];
  const rating = offered
    ? ([picked, proposed, shortTermOf(proposed)].find((symbol) => offered.includes(symbol ?? '')) ?? '')
    : own?.rating;
  const decides = Boolean(offered) || action === 'affirm';
  const chosen = decides && !everyTranche && rating;
  const differs = Boolean(chosen) && rating !== inTermsOf(rating, indicated);
  const overrides = Boolean(chosen && recommendation) && rating !== recommendation?.rating;

  const isComplete = action && (!offered || rating) && (action !== 'place-monitor' || direction);
  const request = {
    action,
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
            hint={everyTranche && 'Choose one to assign, upgrade or downgrade it.'}
            value={trancheId}
            onChange={({ target }) => setTrancheId(target.value)}
            options={[...(anyRated ? [['', 'Every tranche'] as const] : []), ...tranches]}
          />
        )}
        {everyTranche ? (
          <Facts
            facts={ratingLines(subject, scale).map((line) => [
              line.trancheId && `Tranche ${line.trancheId}`,
              `Assigned ${line.assigned ?? 'none'}, indicated ${line.indicated ?? 'none'}`,
            ])}
          />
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
                recommendation && (
                  <>
                    <Rating symbol={recommendation.rating} /> {recommendation.reason}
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
            value={action ?? ''}
            onChange={({ target }) => setAsked(target.value)}
            options={[['', 'Choose…'], ...actions.map((one) => [one, WORDS[one]] as const)]}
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
              options={choices(['negative', 'positive', 'developing'], 'Choose…')}
            />
          )}
        </div>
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
        {overrides && (
          <Notice tone="warning">
            {rating} is not the recommended {recommendation?.rating}.
          </Notice>
        )}
        {isComplete && <ActionEffects subjectId={subject.subjectId} request={request} />}
        <TextArea
          label="Reason"
          name="reason"
          required={differs || overrides || !decides}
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
