import { addDays, daysBetween, type IsoDate } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import { isAgency, parseSource, type Agency } from '@notchwatch/ratings';
import type { Thresholds } from './policy.ts';

/** A day on which an agency, as its changes name it, has a rating change on record. Empty for one that is not named. */
export interface RatingDay {
  readonly agency: string;
  readonly date: IsoDate;
}

export interface StoppedFeed {
  readonly source: Agency | 'unattributed';
  readonly lastOn: IsoDate;
  /** The longest that it had been silent before. */
  readonly longestGapDays: number;
}

/** The sources that used to bring rating changes, and have been silent for much longer than ever before. */
export function stoppedFeeds(days: readonly RatingDay[], today: IsoDate, policy: Thresholds): StoppedFeed[] {
  const bySource = groupBy(days, ({ agency }) => (agency ? parseSource(agency) : 'unattributed'));
  return [...bySource]
    .flatMap(([source, own]): StoppedFeed[] => {
      const dates = [...new Set(own.map(({ date }) => date))]
        .filter((date) => date <= today)
        .sort()
        .slice(-policy.feedPaceDays);
      const lastOn = dates.at(-1);
      if (!lastOn || dates.length < policy.feedDays || !(isAgency(source) || source === 'unattributed'))
        return [];
      const longestGapDays = Math.max(...dates.map((date, at) => daysBetween(dates[at - 1] ?? date, date)));
      const allowed = Math.max(longestGapDays * policy.feedSilenceFactor, policy.feedSilenceDays);
      return today > addDays(lastOn, allowed) ? [{ source, lastOn, longestGapDays }] : [];
    })
    .sort((a, b) => Number(a.source > b.source) - Number(a.source < b.source));
}
