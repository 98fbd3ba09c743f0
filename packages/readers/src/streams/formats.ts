import { AUTO_LOANS } from '../abs-ee/fields.ts';
import { autoLoanReader } from '../abs-ee/read-abs-ee.ts';
import { Refusal, type Findings } from '../findings.ts';
import { ENTITIES, openGoldenCopy, RELATIONSHIPS } from '../gleif/layouts.ts';
import { checkColumns } from '../gleif/read-golden-copy.ts';
import { LIMITS } from '../limits.ts';
import { DATA_SET_LAYOUTS, isDataSetTable } from '../n-mfp-data-set/tables.ts';
import type { ColumnMapping, ReadOptions } from '../reading.ts';
import { limited, tooLarge, type Stream } from './content.ts';
import type { Layout } from './layout.ts';
import { openText } from './text.ts';

/** The tables that are read as streams. A mapping may name any of them. */
export const STREAMED_LAYOUTS: readonly Layout[] = [AUTO_LOANS, ENTITIES, RELATIONSHIPS, ...DATA_SET_LAYOUTS];

/** The mappings that are for the other tables. */
export const ordinaryMappings = ({ mappings = [] }: ReadOptions): ColumnMapping[] =>
  mappings.filter(({ table }) => !STREAMED_LAYOUTS.some(({ name }) => name === table));

export type StreamReader = (findings: Findings) => Promise<void>;

/** The reader for a format that is too large to hold in memory, if the stream starts as one. */
export async function streamReader(
  stream: Stream,
  size: number | undefined,
  options: ReadOptions,
): Promise<StreamReader | undefined> {
  const text = await openText(stream, options.encoding);
  if (isDataSetTable(text.head))
    return () =>
      Promise.reject(
        new Refusal('unknown-format', "is one table of the SEC's N-MFP data set; give the whole zip"),
      );
  const level = openGoldenCopy(text, options);
  if (level) return async (findings) => checkColumns({ ...level, findings });
  const most = LIMITS.secDataBytes;
  const read = autoLoanReader({ ...text, stream: limited(text.stream, most) }, options);
  return (
    read &&
    ((findings) => {
      if ((size ?? 0) > most) throw tooLarge(most);
      findings.layout.encoding = text.encoding;
      return read(findings);
    })
  );
}
