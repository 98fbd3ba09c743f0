export const WATCH_DIRECTIONS = ['positive', 'negative', 'developing'] as const;
export type WatchDirection = (typeof WATCH_DIRECTIONS)[number];

export interface Marks {
  readonly watch?: WatchDirection;
  /** An outlook is kept apart: it is not a watch. */
  readonly outlook?: WatchDirection | 'stable';
  readonly provisional?: true;
  readonly unsolicited?: true;
  readonly structured?: true;
  readonly counterpartyAssessment?: true;
}

const DIRECTION =
  'neg(?:ative)?|pos(?:itive)?|dev(?:eloping)?|evolving|uncertain|(?:down|up)grade|ネガティブ|ポジティブ|方向性不確定';
const WATCH_WORD =
  '(?:on\\s)?(?:credit\\s?watch|(?:rating\\s)?watch|(?:under\\s)?review(?:\\sfor)?(?:\\spossible)?|monitor|rur)';
const WORDED_WATCH = new RegExp(
  `[\\s/(,]+(?:${WATCH_WORD}[\\s:-]*(${DIRECTION})?|(${DIRECTION})\\s${WATCH_WORD})\\)?$`,
  'i',
);
const CODED_WATCH = /[\s/(]+(?:cw|rw|ur-?)([npde])\)?$/i;
const STARRED_WATCH = /[\s/]*\*\s?([-+])?$/;
const TRAILING_DIRECTION = new RegExp(
  `[\\s/(,]+(?:(?:rating\\s)?outlook[\\s:]*)?(${DIRECTION}|stable|sta|安定的)(?:\\soutlook)?\\)?$`,
  'i',
);

/** Reads a direction as feeds spell it: "Negative", "review for downgrade", "RWN", "*-". */
export function parseWatch(text: string): WatchDirection | undefined {
  const word = text.trim().toLowerCase();
  if (/neg|down|ネガ|^(cw|rw)?n$|^\*?-$/.test(word)) return 'negative';
  if (/pos(?!sible)|upg|^up$|ポジ|^(cw|rw)?p$|^\*?\+$/.test(word)) return 'positive';
  if (/dev|evolv|uncertain|不確定|^(cw|rw)?[de]$|^\*$/.test(word)) return 'developing';
  return undefined;
}

type Flag = Exclude<keyof Marks, 'watch' | 'outlook'>;
const FLAGS: readonly (readonly [RegExp, Flag | undefined])[] = [
  [/^\(P\)\s*|\s*\(?(?:prelim|EXP)\)?$/i, 'provisional'],
  [/\s*\(?\.?sf\)?$/i, 'structured'],
  [/\s*\(cr\)$/i, 'counterpartyAssessment'],
  [/\s*\(hyb\)$/i, undefined],
  [/(?<=[A-Da1-3+)-])\s?(?:u|pi|op|p)$/, 'unsolicited'],
];

/** Splits a printed rating into its bare symbol and the marks around it. */
export function stripMarks(printed: string): { symbol: string; marks: Marks } {
  const marks: { -readonly [Key in keyof Marks]: Marks[Key] } = {};
  let symbol = printed;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(symbol);
    if (match) symbol = symbol.replace(pattern, '').trim();
    return match;
  };

  const underMonitor = take(/^#/);
  const watch = take(WORDED_WATCH) ?? take(CODED_WATCH) ?? take(STARRED_WATCH);
  if (watch) marks.watch = parseWatch(watch[1] ?? watch[2] ?? '') ?? 'developing';
  const direction = take(TRAILING_DIRECTION)?.[1];
  if (underMonitor) marks.watch ??= parseWatch(direction ?? '') ?? 'developing';
  else if (direction) marks.outlook = parseWatch(direction) ?? 'stable';

  // Marks stack in any order, as in "AA+u (sf)" and "AAAsf(EXP)".
  for (let before = ''; before !== symbol;) {
    before = symbol;
    for (const [pattern, flag] of FLAGS) if (take(pattern) && flag) marks[flag] = true;
  }
  // R&I prints a rating under Monitor in parentheses.
  const bracketed = /^\(([^()]+)\)$/.exec(symbol)?.[1];
  if (bracketed) {
    symbol = bracketed;
    marks.watch ??= 'developing';
  }
  return { symbol, marks };
}
