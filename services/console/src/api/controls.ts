/**
 * The server's advice is written once, for the command line, and some of it is stored in alerts. Here each flag and
 * command has the control that does the same, and the console shows that in its place.
 */

/** By flag. The upload page takes its labels from here. */
export const CONTROLS = {
  subject: 'Subject',
  'as-of': 'Report date',
  methodology: 'Methodology',
  'date-order': 'Date order',
  decimal: 'Decimal mark',
  encoding: 'Encoding',
  sheet: 'Sheet',
  mapping: 'Map the columns',
  replace: 'Put back in force',
} as const;
export type Control = keyof typeof CONTROLS;

export const named = (control: Control): string => `“${CONTROLS[control]}”`;

/** By the verb after "notchwatch subjects": a button on the subject's page. */
const BUTTONS: Readonly<Record<string, string>> = {
  merge: 'Merge',
  unarchive: 'Unarchive',
  confirm: 'Confirm the smaller one',
  combine: 'Add them together',
};

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const SHELL_WORD = String.raw`(?:"[^"]*"|(?:'[^']*'|\\')+|[\w.,:/@+=-]*[\w:/@+=-])`;
const FLAG = `--(${Object.keys(CONTROLS).join('|')})\\b`;
/** What follows a flag only to show its form. */
const PLACEHOLDER = String.raw`(?: (?:ID|YYYY-MM-DD|dmy or --date-order mdy|point or (?:--decimal )?comma)\b)?`;

type Rule = readonly [pattern: string, words: (...groups: string[]) => string];

const control = (flag = ''): string => named(flag as Control);

/** Where several match at one place, the first is taken. */
const RULES: readonly Rule[] = [
  // A mapping to copy into a file.
  [String.raw`save this as a file, [^:]*--mapping: \{.*\}`, () => `use ${named('mapping')}`],
  [String.raw`\. This one reads each unknown status [^:]*--mapping: \{.*\}`, () => ''],
  [String.raw`(translate (?:it|them)) in a mapping`, (verb) => `${verb} under ${named('mapping')}`],
  [String.raw`give (?:--mapping|a mapping)\b`, () => `use ${named('mapping')}`],
  [
    `(?:run )?notchwatch subjects (${Object.keys(BUTTONS).join('|')})(?: (?!--)${SHELL_WORD})?(?: --(?:into|as-of) ${SHELL_WORD})?(?: -- ${SHELL_WORD})?`,
    (verb = '') => `use “${BUTTONS[verb]}” on the subject's page`,
  ],
  ['see notchwatch subjects --help', () => "use the buttons on the subject's page"],
  ['"notchwatch users link" prints another', () => 'An admin can make another under “Users”'],
  [
    'keep `notchwatch start` or the ingestion service running',
    () => 'ask an admin to keep the ingestion service running',
  ],
  [
    String.raw`an option of \x60notchwatch ingest\x60: save the filing and load it there`,
    () => 'save the filing, and drop it under “Upload”',
  ],
  [', or `notchwatch (?:subjects|follow)`,', () => ''],
  [
    'See that `notchwatch start` or `notchwatch serve ([^`]+)` is running, and read',
    (service) => `Ask an admin to see that the ${service} service is running, and to read`,
  ],
  ['again with --replace', () => `again, and tick ${named('replace')}`],
  ['--replace', () => `ticking ${named('replace')}`],
  ['such as --subject ', () => 'such as '],
  [`give ${FLAG} (one of|a name|comma)`, (flag, value) => `set ${control(flag)} to ${value}`],
  [`([Gg])ive ${FLAG}${PLACEHOLDER}`, (first, flag) => `${first === 'G' ? 'Set' : 'set'} ${control(flag)}`],
  [`with ${FLAG}${PLACEHOLDER}`, (flag) => `under ${control(flag)}`],
  [`(?<![\\w-])${FLAG}${PLACEHOLDER}`, control],
  // What is quoted came from a file, and stays as it is.
  [`(${QUOTED})`, (text = '') => text],
];

const ANY_RULE = new RegExp(RULES.map(([pattern], at) => `(?<rule${at}>${pattern})`).join('|'), 'g');
const GIVES_ADVICE = /--[a-z]|notchwatch [a-z]| a mapping/;

export function inConsoleWords(message: string): string {
  if (!GIVES_ADVICE.test(message)) return message;
  return message.replace(ANY_RULE, (found: string, ...rest: unknown[]) => {
    const groups = rest.at(-1) as Readonly<Record<string, string | undefined>>;
    const [pattern, words] = RULES.find((_, at) => groups[`rule${at}`] !== undefined) ?? ['', () => found];
    return words(...(new RegExp(pattern).exec(found)?.slice(1) ?? []));
  });
}

/** The controls that a message names, once it is in the console's words. */
export const controlsIn = (message: string): Control[] =>
  (Object.keys(CONTROLS) as Control[]).filter((one) => message.includes(named(one)));

/** The fields in which the server speaks. People's own words, such as a note or a reason, are in others. */
const SENTENCES = new Set([
  'error',
  'message',
  'summary',
  'cause',
  'failure',
  'nextStep',
  'remedy',
  'lastError',
]);

/** An answer of the API, with its advice in the console's words. */
export const parseAnswer = (text: string): unknown =>
  GIVES_ADVICE.test(text)
    ? JSON.parse(text, (key, value: unknown) =>
        typeof value === 'string' && SENTENCES.has(key) ? inConsoleWords(value) : value,
      )
    : JSON.parse(text);
