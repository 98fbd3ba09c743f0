import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { controlsIn, inConsoleWords, parseAnswer } from './controls.ts';

it.each([
  [
    'name the subject with --subject ID, such as --subject "Pier" and give the date with --as-of YYYY-MM-DD',
    'name the subject under “Subject”, such as "Pier" and give the date under “Report date”',
  ],
  ['nothing settles it; give --date-order dmy or --date-order mdy', 'nothing settles it; set “Date order”'],
  ['if that is wrong, give --decimal comma', 'if that is wrong, set “Decimal mark” to comma'],
  ['has no sheet "x"; give --sheet one of "A", "B"', 'has no sheet "x"; set “Sheet” to one of "A", "B"'],
  [
    'Rename them, or save this as a file, put the right heading for ITS HEADING, and give it with --mapping: {"name":"my-layout","columns":{"issuer":"ITS HEADING"}}',
    'Rename them, or use “Map the columns”',
  ],
  [
    `is nearly "F 1", the id of F 1. If they are one: notchwatch subjects merge 'F$1' --into "F 1"`,
    `is nearly "F 1", the id of F 1. If they are one: use “Merge” on the subject's page`,
  ],
  [
    'If it is right by itself, run notchwatch subjects confirm F1 --as-of 2026-11-30. To add them together: notchwatch subjects combine --as-of 2026-11-30 -- -F1',
    "If it is right by itself, use “Confirm the smaller one” on the subject's page. To add them together: use “Add them together” on the subject's page",
  ],
  ['"give --subject" is not an amount', '"give --subject" is not an amount'],
  ['Alder--subject Bank was cut', 'Alder--subject Bank was cut'],
])('says %j with the control on the page', (message, words) => {
  expect(inConsoleWords(message)).toBe(words);
});

it("rewords the server's sentences in an answer, and leaves people's own", () => {
  const said = 'give --as-of';
  const answer = parseAnswer(JSON.stringify({ files: [{ message: said }], reason: said }));
  expect(answer).toEqual({ files: [{ message: 'set “Report date”' }], reason: said });
  expect(controlsIn('set “Report date”')).toEqual(['as-of']);
});

const ROOT = join(import.meta.dirname, '../../../..');
/** All that can put a sentence in an answer. */
const SOURCES = [
  ...['analysis', 'events', 'methodologies', 'ratings', 'readers', 'store', 'surveillance', 'workflow'].map(
    (name) => `packages/${name}/src`,
  ),
  ...['alerts', 'api', 'ingestion', 'rescoring'].map((name) => `services/${name}/src`),
];
const ON_THE_COMMAND_LINE =
  /[\s`'(]--[a-z][a-z-]+(?![a-z-]|\.\w)|notchwatch (subjects|users|start|ingest|check|score|loads|follow|mappings|templates|verify|tokens|alerts)\b/;
const COMMENT_OR_CSS = /^\s*(\/\/|\/?\*|:root)|var\(--/;

it('has a control for every flag and command that the server can name', () => {
  const lines = SOURCES.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => /(?<!\.test|testing)\.ts$/.test(file) && !file.includes('generated'))
      .flatMap((file) => readFileSync(join(ROOT, folder, file), 'utf8').split('\n')),
  ).filter((line) => ON_THE_COMMAND_LINE.test(line) && !COMMENT_OR_CSS.test(line));
  expect(lines.length).toBeGreaterThan(30);

  const asSaid = (line: string) =>
    line
      .replace(/commandFor\('(\w+)'.*/, 'notchwatch subjects $1 F1')
      .replace('subjects ${verb}', 'subjects merge')
      .replaceAll('\\`', '`');
  expect(
    lines.map((line) => inConsoleWords(asSaid(line))).filter((line) => ON_THE_COMMAND_LINE.test(line)),
  ).toEqual([]);
});
