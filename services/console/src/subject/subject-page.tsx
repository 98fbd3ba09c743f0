import type { RatingActionResultJson, ReviewJson } from '@notchwatch/api';
import { inTermsOf, shortTermOf } from '@notchwatch/ratings';
import { useState } from 'react';
import { Link, NavLink, useParams } from 'react-router';
import { API, path } from '../api/client.ts';
import { useList, useMethodology, useSubject, type SubjectDetail } from '../api/queries.ts';
import { LeastHeadroom, worstOf } from '../book/attention.tsx';
import { ratingLines } from '../book/rating-lines.ts';
import { AwaitedFacts } from '../book/first-steps.tsx';
import { RegisterButton } from '../book/register.tsx';
import { LearningOffer } from '../obligors/learning.tsx';
import { DaysLeft } from '../reviews/due.tsx';
import { useSession } from '../shell/session.ts';
import { useCurrentLinkInView } from '../ui/current-link.ts';
import { Gap, Nothing, Rating, subjectPath, Tag } from '../ui/marks.tsx';
import { Facts, Page } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { label, plural } from '../ui/words.ts';
import { MendButtons, MendNotices } from './mending.tsx';
import { RatingActionDialog } from './rating-action.tsx';
import type { SubjectTab, TabProps } from './tab.ts';

function Figures({ subject }: TabProps) {
  const { status, ratings, leastMargin, reportDate, assessment, attention } = subject;
  const { trancheId: worst, assignedRating } = worstOf(subject);
  const { outcome } = assessment?.tranches?.find(({ trancheId }) => trancheId === worst) ?? subject;
  const monitor = worst
    ? ratingLines(subject).find(({ trancheId }) => trancheId === worst)?.monitor
    : subject.monitor;
  const scale = useMethodology(subject.methodology)?.scale;
  const withdrawn = ratings.length > 0 && ratings.every(({ withdrawnOn }) => withdrawnOn);
  const drifted = ratingLines(subject, scale).filter(
    ({ trancheId, assigned, indicated }) => trancheId && assigned !== indicated,
  );
  const indicated = inTermsOf(assignedRating ?? assessment?.shortTermOutcome, outcome);
  const otherScale = indicated === outcome ? 'Short-term' : 'Long-term';
  const which = worst && `, worst tranche (${worst})`;
  return (
    <Facts
      figures
      facts={[
        [
          `Assigned${which}`,
          assignedRating ? (
            <Rating
              symbol={assignedRating}
              monitor={monitor}
              preliminary={ratings.some(({ preliminary }) => preliminary)}
            />
          ) : (
            <Nothing>{withdrawn ? 'Withdrawn' : 'None'}</Nothing>
          ),
        ],
        [
          `Indicated${which}`,
          outcome ? (
            <>
              <Rating symbol={indicated} preliminary={assessment?.preliminary} />
              <Gap scale={scale} from={assignedRating} to={outcome} />
            </>
          ) : (
            <Nothing>{label(status ?? 'not scored')}</Nothing>
          ),
        ],
        [
          `${otherScale} equivalent`,
          assessment?.shortTermOutcome && (
            <Rating symbol={indicated === outcome ? shortTermOf(outcome) : outcome} />
          ),
        ],
        [
          'Against the assigned rating',
          drifted.length > 0 && (
            <div className="row">
              {drifted.map(({ trancheId, assigned, indicated }) => (
                <span key={trancheId}>
                  Tranche {trancheId}
                  <Gap scale={scale} from={assigned} to={indicated} />
                </span>
              ))}
            </div>
          ),
        ],
        [
          `At best${worst && ', most senior'}, if all that is missing turns out well`,
          assessment?.bestCaseOutcome,
        ],
        [
          'Least headroom',
          (leastMargin !== null || attention.reasons.includes('breach')) && (
            <LeastHeadroom subject={subject} />
          ),
        ],
        ['Latest report', reportDate ?? <Nothing key="none">None yet</Nothing>],
        ['Last reviewed', ratings.flatMap(({ reviewedOn }) => reviewedOn ?? []).sort()[0]],
      ]}
    />
  );
}

function Caveats({ subject: { stale, failure, methodology, assessment } }: TabProps) {
  const { recommendation, missing, status } = assessment ?? {};
  return (
    <>
      {failure && (
        <Notice tone="critical">
          The latest facts could not be scored, so what is shown is from before them. {failure}
        </Notice>
      )}
      {stale && !failure && <Notice>New facts are being scored.</Notice>}
      {!methodology && !stale && (
        <Notice tone="warning">
          It has no methodology, so it is not scored. Give it one under "Edit details".
        </Notice>
      )}
      {status && status !== 'scored' && (
        <Notice tone="warning">
          No outcome is indicated. {missing?.join(' ') ?? assessment?.explanation.summary}
        </Notice>
      )}
      <LearningOffer assessment={assessment} />
      {recommendation && (
        <Notice tone="critical">
          Outside its scorecard, the methodology calls for <strong>{recommendation.rating}</strong>.{' '}
          {recommendation.reason}
        </Notice>
      )}
    </>
  );
}

function Outcome({
  result: { status, summary, resolvedAlerts, completedReviews, openReviews },
}: {
  readonly result: RatingActionResultJson;
}) {
  if (status === 'pending') {
    return (
      <Notice>
        Proposed: {summary} It takes effect once someone else has <Link to="/approvals">approved</Link> it.
      </Notice>
    );
  }
  const annual = openReviews.find(({ reason }) => reason === 'annual');
  return (
    <Notice tone="good">
      {summary} {completedReviews.length > 0 && `${plural(completedReviews.length, 'review')} completed. `}
      {resolvedAlerts.length > 0 && `${plural(resolvedAlerts.length, 'alert')} resolved. `}
      {annual && `The next annual review is due on ${annual.dueDate}.`}
    </Notice>
  );
}

function Subject({
  subject,
  tabs,
}: {
  readonly subject: SubjectDetail;
  readonly tabs: readonly SubjectTab[];
}) {
  const tabLinks = useCurrentLinkInView();
  const { may } = useSession();
  const { tab = '' } = useParams();
  const { subjectId, name, methodology, owner, kind } = subject;
  const reviews = useList<ReviewJson>('/reviews', { subjectId }).data?.items ?? [];
  const waiting = useList('/approvals', { subjectId, limit: 1 }).data?.total ?? 0;
  const [acting, setActing] = useState<{ review?: ReviewJson }>();
  const [result, setResult] = useState<RatingActionResultJson>();
  const offered = tabs.filter(({ kinds }) => kinds?.includes(kind) ?? true);
  const Tab = offered.find((one) => one.path === tab)?.component;
  return (
    <Page
      title={name ?? subjectId}
      about={[name && subjectId, useMethodology(methodology)?.title, owner && `Owner: ${owner}`]
        .filter(Boolean)
        .join(' · ')}
      actions={
        <>
          <a
            className="button"
            href={API + path`/subjects/${subjectId}/pack`}
            target="_blank"
            rel="noreferrer"
          >
            Review pack
          </a>
          {may.ingest && <RegisterButton subject={subject} />}
          {may.act && !subject.archivedOn && <MendButtons subject={subject} />}
          {may.act && methodology && !subject.archivedOn && (
            <button type="button" className="primary" onClick={() => setActing({})}>
              Rating action
            </button>
          )}
        </>
      }
    >
      <MendNotices subject={subject} />
      {result && (result.status === 'applied' || waiting > 0) ? (
        <Outcome result={result} />
      ) : (
        waiting > 0 && (
          <Notice>
            <Link to="/approvals">Waiting for approval: {plural(waiting, 'rating action')}</Link>
          </Notice>
        )
      )}
      <section className="panel divided" aria-label="Rating summary">
        <Figures subject={subject} />
        {reviews.map((review) => (
          <div className="review" key={review.id}>
            <span className="nowrap">
              {review.reason === 'alert' ? 'Ad hoc' : label(review.reason)} review due {review.dueDate}
            </span>
            <DaysLeft review={review} />
            {review.priority === 'high' && <Tag tone="warning">High priority</Tag>}
            <span className="muted" title={review.summary}>
              {review.reason !== 'annual' && review.summary}
            </span>
            {may.act && (
              <button type="button" onClick={() => setActing({ review })}>
                Complete the review
              </button>
            )}
          </div>
        ))}
      </section>
      <Caveats subject={subject} />
      <AwaitedFacts subject={subject} />
      <nav ref={tabLinks} className="tabs" aria-label="About this subject">
        {offered.map((one) => (
          <NavLink
            key={one.path}
            end
            preventScrollReset
            to={subjectPath(subjectId) + (one.path && `/${one.path}`)}
          >
            {one.label}
          </NavLink>
        ))}
      </nav>
      {Tab ? <Tab key={tab} subject={subject} /> : <Empty title="This subject has no such tab" />}
      {acting && (
        <RatingActionDialog
          subject={subject}
          review={acting.review}
          onClose={() => setActing(undefined)}
          onDone={(done) => (setResult(done), setActing(undefined))}
        />
      )}
    </Page>
  );
}

export function SubjectPage({ tabs }: { readonly tabs: readonly SubjectTab[] }) {
  const { subjectId = '' } = useParams();
  const query = useSubject(subjectId);
  if (query.data && !query.data.mergedInto)
    return <Subject key={subjectId} subject={query.data} tabs={tabs} />;
  return (
    <Page title={subjectId}>
      <Loaded query={query}>{(subject) => <MendNotices subject={subject} />}</Loaded>
    </Page>
  );
}
