// Writes the table of countries that obligor keys are built from. Run it with `npx tsx scripts/countries.ts`.
// The table is kept in the source so that no upgrade of a package, or of Node, changes a stored key unnoticed.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { z } from 'zod';

const names = z.object({ common: z.string(), official: z.string() });
const country = z.object({
  cca2: z.string(),
  independent: z.boolean().nullable(),
  name: names.extend({ native: z.record(z.string(), names) }),
  altSpellings: z.array(z.string()),
  translations: z.object({ jpn: names }),
  demonyms: z.object({ eng: z.object({ m: z.string() }) }),
});
const countries = z.array(country).parse(createRequire(import.meta.url)('world-countries'));
const regions = new Intl.DisplayNames('en', { type: 'region' });

const rows = countries.map(({ cca2, independent, name, altSpellings, translations, demonyms }) => {
  const all = [
    regions.of(cca2) ?? name.common,
    ...[name, translations.jpn].flatMap(({ common, official }) => [common, official]),
    ...Object.values(name.native).map(({ official }) => official),
    // One word among the other spellings, such as "Holland" or "Emirates", is as often a company.
    ...altSpellings.filter((spelling) => spelling.includes(' ')),
  ].filter((spelling) => /^[\p{Script=Latin}\p{Script=Han}\p{Script=Katakana}]/u.test(spelling));
  const adjectives = independent ? demonyms.eng.m : '';
  return `  ${cca2}: ${JSON.stringify([adjectives, ...new Set(all)])},`;
});

writeFileSync(
  new URL('../packages/events/src/obligors/countries.ts', import.meta.url),
  `// Written by scripts/countries.ts from the package world-countries (https://mledoze.github.io/countries/).
// This table is under the Open Database License 1.0. The first name of each country is that of Unicode's CLDR.

/** By ISO 3166 code: the adjectives, the English name, and the other names. */
// prettier-ignore
export const COUNTRIES: Readonly<Record<string, readonly [string, string, ...string[]]>> = {
${rows.sort().join('\n')}
};
`,
);
