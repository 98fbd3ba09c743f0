import { addDays, addMonths, type IsoDate } from '@notchwatch/events';
import { listOf, percent, sumOf } from '@notchwatch/methodologies';
import { AGENCY_NAMES } from '@notchwatch/ratings';
import type { Condition } from '../condition.ts';
import type { SubjectView } from '../subject-view.ts';

/** The exposures whose ratings the latest report does not print, each with the day from which it is doubted. */
const ageing = ({ assessment, policy }: SubjectView) =>
  (assessment?.exposures ?? []).flatMap(({ name, share, confirmedOn }) =>
    confirmedOn && share > 0
      ? [
          {
            name,
            share,
            confirmedOn,
            doubtedFrom: addDays(addMonths(confirmedOn, policy.unconfirmedMonths), 1),
          },
        ]
      : [],
  );

export const unconfirmedDates = (view: SubjectView): IsoDate[] =>
  ageing(view).map(({ doubtedFrom }) => doubtedFrom);

/** A material part of the subject rests on ratings that no change or report has confirmed for a long time. */
export function unconfirmedRatings(view: SubjectView): Condition[] {
  const old = ageing(view).filter(({ doubtedFrom }) => doubtedFrom <= view.today);
  const share = Math.min(
    sumOf(old, (exposure) => exposure.share),
    1,
  );
  if (share < view.policy.unconfirmedShare) return [];
  const names = old.map(({ name, confirmedOn }) => `${name} (${confirmedOn})`);
  return [
    {
      kind: 'data-quality',
      key: 'unconfirmed-ratings',
      severity: 'warning',
      gravity: Math.floor(share / view.policy.unconfirmedShare),
      summary: `${percent(share)} of the assets rest on ratings that nothing has confirmed for ${view.policy.unconfirmedMonths} months: ${listOf(names)}. Send their present ratings, even if unchanged.`,
      details: { trigger: 'unconfirmed-ratings', share },
    },
  ];
}

/** A downgrade would not be heard of. Plain letters may be any agency's. */
export function stoppedRatingFeeds({ stoppedFeeds = [], assessment }: SubjectView): Condition[] {
  const used = assessment?.ratingSources ?? [];
  return stoppedFeeds
    .filter(
      ({ source }) =>
        used.includes(source) ||
        used.includes('unattributed') ||
        (source === 'unattributed' && used.length > 0),
    )
    .map(({ source, lastOn, longestGapDays }) => {
      const feed = source === 'unattributed' ? 'that name no agency' : `from ${AGENCY_NAMES[source]}`;
      return {
        kind: 'data-quality',
        key: `feed-stopped:${source}`,
        severity: 'warning',
        gravity: 1,
        summary: `The feed of rating changes ${feed} has stopped. Its last is dated ${lastOn}, and before that it was never silent for more than ${longestGapDays} days. A downgrade since then would be missed.`,
        groupKey: `feed:${source}`,
        details: { trigger: 'feed-stopped', source, lastOn, group: `Rating changes ${feed}` },
      };
    });
}
