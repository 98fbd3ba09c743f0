const MIB = 1024 * 1024;

/** Input past any of these is refused. Each is well above real use. */
export const LIMITS = {
  fileBytes: 256 * MIB,
  /** ABS-EE asset data and the N-MFP data set, which are streamed. A loan takes about 3.5 kB of XML. */
  secDataBytes: 2048 * MIB,
  /** All that is streamed from one archive. */
  streamedBytes: 16_384 * MIB,
  /** All that one archive unpacks to, apart from what is streamed. */
  unpackedBytes: 1024 * MIB,
  /** All that one workbook unpacks to. It is held in memory several times over. */
  workbookBytes: 400 * MIB,
  yamlBytes: 16 * MIB,
  archiveEntries: 100_000,
  /** Archives inside archives. */
  archiveDepth: 3,
  rows: 2_000_000,
  columns: 2000,
  cells: 40_000_000,
  /** Characters in one line of a table. */
  lineLength: 1_000_000,
  /** XML elements held at once. */
  elements: 5_000_000,
  /** Of XML elements, JSON and YAML. */
  nesting: 64,
  /** Problems listed for one file; the rest are counted. */
  problems: 200,
} as const;

export const inMebibytes = (bytes: number): string => `${Math.ceil(bytes / MIB)} MiB`;
