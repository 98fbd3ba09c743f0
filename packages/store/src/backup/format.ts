import { z } from 'zod';

/*
 * A backup is gzipped JSON Lines: a heading; for each table its name and columns, then one array of texts for each row;
 * and an ending, without which it is known to be cut off. gzip's checksum covers the rest.
 */

export const FORMAT = 'notchwatch-backup';

export const headingSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(1),
  takenAt: z.string(),
  migrations: z.array(z.string()),
});

export const sectionSchema = z.union([
  z.object({ table: z.string(), columns: z.array(z.string()) }),
  z.object({ rows: z.record(z.string(), z.int()), sequences: z.record(z.string(), z.string()) }),
]);

export interface BackupSummary {
  readonly takenAt: string;
  /** By table. */
  readonly rows: Record<string, number>;
}

/** How much is held in memory at once. */
export const BATCH_CHARACTERS = 4_000_000;
