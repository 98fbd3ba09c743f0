/** When to alert and when to review. These figures are ours, not an agency's. */
export const POLICY = {
  /** An exposure this large makes its obligor's watch worth an alert, even if the outcome would hold. */
  materialShare: 0.02,
  /** A party's fall short of default alerts from this exposure. One that matters by its role alerts at any size. */
  partyShare: 0.01,
  /** A fall or a lifted restriction that is older than this when it is first seen is history, and opens no alert. */
  recentFallDays: 365,
  recentRestrictionDays: 90,
  /** Ratings that nothing has confirmed for this long are doubted, if this much of a subject rests on them. */
  unconfirmedMonths: 18,
  unconfirmedShare: 0.1,
  /** A source with changes on this many days is a feed. Its latest days set its pace. */
  feedDays: 6,
  feedPaceDays: 12,
  /** It has stopped after a silence of this many times its longest gap, and of at least this many days. */
  feedSilenceFactor: 3,
  feedSilenceDays: 14,
  /** Headroom is thin with less than this part of the way to a threshold left. */
  thinMargin: 0.1,
  /** Downward drift of this many steps calls for Monitor. */
  monitorSteps: 2,
  /** Downward drift that lasts this many reports is no longer a passing deviation. */
  lastingReports: 2,
  /** With no assigned rating, a new outcome becomes the baseline once it has outlasted this many reports. */
  settlingReports: 3,
  /** Days after the period's end that a monthly report may take, and a less frequent one. */
  monthlyGraceDays: 15,
  periodicGraceDays: 75,
  annualReviewMonths: 12,
  /** Months allowed for reviewing a rating whose outcome new parameters have changed. */
  newParametersReviewMonths: 6,
  /** Days allowed for a review that a serious alert calls for, and for other ad hoc reviews. */
  urgentReviewDays: 7,
  adHocReviewDays: 30,
  /** A Monitor that has lasted this long is due a decision. */
  longMonitorDays: 90,
} as const;
