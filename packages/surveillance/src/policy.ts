import { z } from 'zod';

const between = (least: number, most: number, noun: string) => ({
  error: `must be ${noun} from ${least} to ${most}`,
});

function whole(least: number, most: number, meaning: string) {
  const range = between(least, most, 'a whole number');
  return z.int(range).min(least, range).max(most, range).describe(meaning);
}

function share(least: number, meaning: string) {
  const range = between(least, 1, 'a fraction (0.02 is 2%)');
  return z.number(range).min(least, range).max(1, range).describe(meaning);
}

/** A share that an alert's gravity is divided by cannot be nil. */
const BASIS_POINT = 0.0001;
const TEN_YEARS = 3650;

/** When to alert and when to review. These figures are the house's, not an agency's. */
// prettier-ignore
export const thresholdsSchema = z.strictObject({
  materialShare: share(0, 'An obligor on watch raises an alert from this share of assets, even if the outcome would hold. A proposed match that is a default is critical from it.'),
  partyShare: share(BASIS_POINT, "A party's fall short of default raises an alert from this share. One that matters by its role does at any size."),
  recentFallDays: whole(1, TEN_YEARS, 'A fall that is older than this when it is first seen opens no alert.'),
  recentRestrictionDays: whole(1, TEN_YEARS, 'A restriction that was lifted, or a Form N-CR that was filed, longer ago than this when it is first seen opens no alert.'),
  unconfirmedMonths: whole(1, 120, 'A rating that nothing has confirmed for this long is doubted.'),
  unconfirmedShare: share(BASIS_POINT, 'Doubted ratings raise an alert when this share of assets rests on them.'),
  feedDays: whole(2, 365, 'A source with rating changes on this many days counts as a feed.'),
  feedPaceDays: whole(2, 365, "This many of a feed's latest days set its pace."),
  feedSilenceFactor: z.number(between(1, 100, 'a number')).min(1).max(100).describe('A feed has stopped after a silence of this many times its longest gap.'),
  feedSilenceDays: whole(1, TEN_YEARS, 'A silence of up to this many days never counts as a stop.'),
  thinMargin: share(0, 'Headroom is thin with less than this part of the way to a threshold left.'),
  monitorSteps: whole(1, 20, 'Downward drift of this many steps is critical, and calls for Monitor.'),
  lastingReports: whole(1, 120, 'Downward drift that lasts this many reports is critical.'),
  settlingReports: whole(1, 120, 'With no assigned rating, a new outcome becomes the baseline once it has outlasted this many reports.'),
  monthlyGraceDays: whole(0, 365, "Days after the month's end that a monthly report may take."),
  periodicGraceDays: whole(0, 365, "Days after the period's end that a less frequent report may take."),
  annualReviewMonths: whole(1, 60, 'Months from one review to the next annual review.'),
  annualReviewNoticeDays: whole(0, 365, 'An annual review is announced this many days before it is due.'),
  newParametersReviewMonths: whole(1, 60, 'Months allowed for reviewing a rating whose outcome new parameters have changed.'),
  urgentReviewDays: whole(0, 365, 'Days allowed for a review that a serious alert calls for.'),
  adHocReviewDays: whole(0, 365, 'Days allowed for any other ad hoc review.'),
  longMonitorDays: whole(1, TEN_YEARS, 'A Monitor that has lasted this long is due a decision.'),
});
export type Thresholds = z.infer<typeof thresholdsSchema>;

/** The house policy as it applies to one subject. */
export interface Policy extends Readonly<Thresholds> {
  /** Counts the adoptions. The defaults are version 0. */
  readonly version: number;
}

export const DEFAULT_THRESHOLDS: Readonly<Thresholds> = {
  materialShare: 0.02,
  partyShare: 0.01,
  recentFallDays: 365,
  recentRestrictionDays: 90,
  unconfirmedMonths: 18,
  unconfirmedShare: 0.1,
  feedDays: 6,
  feedPaceDays: 12,
  feedSilenceFactor: 3,
  feedSilenceDays: 14,
  thinMargin: 0.1,
  monitorSteps: 2,
  lastingReports: 2,
  settlingReports: 3,
  monthlyGraceDays: 15,
  periodicGraceDays: 75,
  annualReviewMonths: 12,
  annualReviewNoticeDays: 30,
  newParametersReviewMonths: 6,
  urgentReviewDays: 7,
  adHocReviewDays: 30,
  longMonitorDays: 90,
};

export const DEFAULT_POLICY: Policy = { version: 0, ...DEFAULT_THRESHOLDS };
