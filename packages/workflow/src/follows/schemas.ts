import { field } from '@notchwatch/events';
import { paddedCik } from '@notchwatch/readers';
import { z } from 'zod';

const ID = /^(?:(?:CIK)?(\d{1,10})|(?:(?:CIK)?(\d{1,10}):)?(S\d{9}))$/i;

export const followId = z
  .string()
  .trim()
  .regex(ID, 'must be a CIK such as 9900001, a series id such as S000900001, or both as CIK:SERIES');

/** What an id names. A follow goes by its series id, or else by its CIK in ten digits. */
export function namedBy(given: string): { id: string; cik?: string; seriesId?: string } {
  const [, filer, registrant, series] = ID.exec(given) ?? [];
  const digits = filer ?? registrant;
  const [cik, seriesId] = [digits && paddedCik(digits), series?.toUpperCase()];
  return { id: seriesId ?? cik ?? given, cik, seriesId };
}

/** It goes into a header as it is. */
export const edgarContact = z
  .string()
  .trim()
  .max(200)
  .regex(/^[ -~]*$/, 'must be in plain ASCII, on one line')
  .regex(
    /^[^@]*[a-z\d][^@]*\s[^@\s]+@[^@\s]+\.[^@\s]+$/i,
    'must be your organisation and then a mail address, such as "Example Capital ops@example.com"',
  );

export const followMonths = z.int().min(1).max(120);

export const followRequest = z.strictObject({
  ids: z.array(followId).min(1).max(500),
  contact: edgarContact.optional().describe('sent to the SEC in User-Agent, and kept; needed the first time'),
  months: followMonths.optional().describe('how far back to load filings; 12 for a new follow'),
  methodology: field.identifier.optional().describe('for N-PORT and ABS-EE filings, which imply none'),
  subject: field.identifier.optional().describe("the deal that one filer's ABS-EE filings are about"),
});

export const followSchema = z.object({
  id: z.string().describe('the series id, or else the CIK'),
  cik: z.string(),
  seriesId: z.string().nullable(),
  filer: z.string().nullable(),
  status: z.enum(['loading', 'current', 'failing']),
  behind: z.boolean().describe('the rescoring or alerts of its subjects have yet to catch up'),
  since: z.string().describe('the earliest filing date that is loaded'),
  subjects: z.array(z.object({ id: z.string(), name: z.string().nullable() })),
  listed: z.number().describe("the filer's filings in the period, those of its other series included"),
  toFetch: z.number(),
  loaded: z.number(),
  refused: z.array(
    z.object({
      accession: z.string(),
      form: z.string(),
      filedOn: z.string(),
      url: z.string(),
      error: z.string(),
      superseded: z.boolean().describe('a later report has been loaded'),
    }),
  ),
  latestFiledOn: z.string().nullable(),
  checkedAt: z.string().nullable(),
  failingSince: z.string().nullable(),
  error: z.string().nullable(),
  followedBy: z.string(),
  followedAt: z.string(),
});
export type FollowJson = z.infer<typeof followSchema>;

export const edgarSettingsSchema = z.object({ contact: z.string().nullable(), url: z.string() });
export type EdgarSettingsJson = z.infer<typeof edgarSettingsSchema>;
