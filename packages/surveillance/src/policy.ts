/** When to alert and when to review. These figures are ours, not an agency's. */
export const POLICY = {
  /** An exposure this large makes its obligor's watch worth an alert, even if the outcome would hold. */
  materialShare: 0.02,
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
