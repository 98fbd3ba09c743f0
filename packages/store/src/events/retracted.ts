/**
 * The SQL condition that the event with this sequence number counts. Given an instant, an SQL expression that may be
 * null, it is whether the event had yet to be retracted then. Whatever reads events by subject or by key needs it.
 * OFFSET 0 makes it one index lookup for each event, however out of date the statistics are after a large undo.
 */
export const notRetracted = (sequence = 'events.sequence', instant = 'NULL'): string =>
  `NOT EXISTS (SELECT FROM retractions WHERE retractions.event_sequence = ${sequence}
               AND (${instant}::timestamptz IS NULL OR retracted_at < ${instant}::timestamptz) OFFSET 0)`;
