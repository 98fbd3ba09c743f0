// SQL conditions on a row of `subjects`, whose versions say what work it is still owed.

/** Rescoring has yet to reach this version of its facts. A failed rescore counts as reached. */
export const unscored = (version = 'stale_version'): string =>
  `greatest(assessed_version, failed_version) < ${version}`;

/** It has been rescored since its alerts and reviews were last worked out. */
export const UNALERTED = 'alerted_version < state_version';

/** The subject is behind: its rescoring or its alerts have yet to catch up with its facts. */
export const behind = (version?: string): string => `(${unscored(version)} OR ${UNALERTED})`;

/** Its alerts need working out on a date, after a rescore or because of the calendar. */
export const alertsDue = (date: string): string => `(${UNALERTED} OR recheck_on <= ${date})`;
