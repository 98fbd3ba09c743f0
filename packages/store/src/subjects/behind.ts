// SQL conditions on a row of `subjects`, whose versions say what work it is still owed.

/** It has facts that have not been scored, also when rescoring them has failed. `isStale` says the same of a row. */
export const STALE = 'assessed_version < stale_version';
export const isStale = (row: { assessedVersion: number; staleVersion: number }): boolean =>
  row.assessedVersion < row.staleVersion;

/** Rescoring has yet to reach this version of its facts. A failed rescore counts as reached. */
export const unscored = (version = 'stale_version'): string =>
  `greatest(assessed_version, failed_version) < ${version}`;

/** It has been rescored since its alerts and reviews were last worked out. */
export const UNALERTED = 'alerted_version < state_version';

/** The subject is behind: its rescoring or its alerts have yet to catch up with its facts. */
export const behind = (version?: string): string => `(${unscored(version)} OR ${UNALERTED})`;

/** Its alerts need working out on a date, after a rescore or because of the calendar. */
export const alertsDue = (date: string): string => `(${UNALERTED} OR recheck_on <= ${date})`;
