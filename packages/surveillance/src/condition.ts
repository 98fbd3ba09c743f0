export const ALERT_KINDS = [
  'redemption-gate',
  'scorecard-drift',
  'party-deterioration',
  'automated-judgement',
  'monitor-placement',
  'covenant-breach',
  'policy-breach',
  'performance',
  'significant-change',
  'thin-headroom',
  'late-report',
  'data-quality',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

/** Least serious first. */
export const SEVERITIES = ['info', 'warning', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

export type Detail = string | number | boolean | null | undefined | readonly Detail[] | Details;
export interface Details {
  readonly [name: string]: Detail;
}

/** Something that is true of a subject now, and deserves an alert. */
export interface Condition {
  readonly kind: AlertKind;
  /** Names the condition among the subject's others. It stays the same for as long as the condition holds. */
  readonly key: string;
  readonly severity: Severity;
  /** Orders states of one condition: higher is worse. */
  readonly gravity: number;
  readonly summary: string;
  readonly trancheId?: string;
  readonly direction?: string;
  readonly recommendedRating?: string;
  /** Shared by the conditions, on any subject, that have one cause. */
  readonly groupKey?: string;
  /** The kind of alert that makes this one beside the point. */
  readonly mutedBy?: AlertKind;
  readonly details: Details;
}
