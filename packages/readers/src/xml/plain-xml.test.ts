import fc from 'fast-check';
import { expect, it } from 'vitest';
import { nMfp, nMfpSecurity, read, reportOf } from '../testing.ts';
import { parseFullXml } from './full-xml.ts';
import { scanPlainXml } from './plain-xml.ts';
import { parseXml, TreeBuilder, type XmlElement } from './tree.ts';

const DOCUMENT = `<?xml version="1.0" encoding="UTF-8"?>
<!-- a note --><n:form xmlns:n="urn:x"
  id='1'>
  <name>Harbor &amp; Quay <!-- b -->é</name>
  <isin value="A &lt; B" kind="x"/><empty></empty>
  <list><n:item>1</n:item>
  <n:item> 2 </n:item></list>
</n:form>
`;

// prettier-ignore
const PIECES = ['', '<', '>', '/', '&', ';', '"', "'", '=', ' ', '\n', '\t', '-', '--', '!', '?', ':', 'a', '1', 'é', '\x01', '\u00a0', '<a>', '</a>', '<a/>', '&#38;', '&gt;', '<!--', '-->', '<![CDATA[x]]>', ']]>', ' id="2"', ' __proto__="x"'];

it('accepts only what the full parser accepts, and builds the same tree', () => {
  let accepted = 0;
  const edits = fc.array(
    fc.tuple(fc.nat(DOCUMENT.length), fc.constantFrom(0, 0, 1, 2, 9), fc.constantFrom(...PIECES)),
    { maxLength: 3 },
  );
  const property = fc.property(edits, (changes) => {
    const text = changes.reduce(
      (xml, [at, remove, piece]) => xml.slice(0, at) + piece + xml.slice(at + remove),
      DOCUMENT,
    );
    const [quick, full] = [new TreeBuilder(), new TreeBuilder()];
    if (!scanPlainXml(text, 1, quick)) return;
    accepted++;
    parseFullXml(text, 1, full);
    expect(JSON.stringify(quick.root)).toBe(JSON.stringify(full.root));
  });
  fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 5),
    numRuns: 25 * Number(process.env.FUZZ_RUNS ?? 200),
  });
  expect(accepted).toBeGreaterThan(1000);
});

const mostly = (usual: readonly string[], odd: readonly string[]) =>
  fc.oneof(
    { weight: 25, arbitrary: fc.constantFrom(...usual) },
    { weight: 1, arbitrary: fc.constantFrom(...odd) },
  );
const joined = (part: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(part, { maxLength }).map((parts) => parts.join(''));

// Each odd choice is either well-formed XML that the scanner leaves to saxes, or malformed.
// prettier-ignore
const [NAMES, SPACES, TEXTS, VALUES, PROLOGS, EPILOGS] = [
  mostly(['a', 'ab', 'n:a', 'A.b-c_1'], ['é', '1a', 'a:b:c', ':a', 'a b']),
  mostly(['', ' ', '\n', '\t \n'], ['\r\n', '\u00a0', '\u0085', '\f']),
  mostly(
    ['1', ' ', '\n', 'é債', '>', '"', ']]', '&amp;', '&lt;b&gt;', '&amp;lt;', '&quot;&apos;', '<!-- <a> & -->', '<!---->'],
    ['&#38;', '&#x20AC;', '&#0;', '&nbsp;', '&', '<', '😀', '\ud800', '\x01', '\r', '<![CDATA[<a>&]]>', '<![CDATA[', ']]>', '<!-- -- -->', '<!--->', '<?pi x?>'],
  ),
  mostly(['"1"', "'1'", '""', '"a &amp; b"', `"it's"`, '"urn:x/y"', '" a  b "'], ['"a>b"', '"a\tb"', '"a\nb"', '"<"', '"&"', '"&#10;"', '1', `"1'`]),
  mostly(['', '<?xml version="1.0"?>', "<?xml version='1.0' encoding='UTF-8' standalone='yes'?>\n", '<!-- c -->\n'], ['<?xml version="1.1"?>', '<?xml?>', ' <?xml version="1.0"?>', '<!DOCTYPE a>', '<!DOCTYPE a [<!ENTITY e "x">]>', 'x']),
  mostly(['', '\n', '<!-- c -->'], ['x', '<a/>', '</a>', '&amp;', '<!--']),
];
const ATTRIBUTES = fc
  .uniqueArray(
    fc.tuple(
      mostly([' id', '\nkind', ' xmlns', ' xmlns:n', ' n:id'], ['\tid', 'id', ' toString']),
      mostly(['='], [' = ', '']),
      VALUES,
    ),
    {
      maxLength: 2,
      selector: ([name]) => name,
    },
  )
  .map((attributes) => attributes.flat().join(''));

function elementOf(depth: number): fc.Arbitrary<string> {
  const content = joined(depth === 0 ? TEXTS : fc.oneof(TEXTS, elementOf(depth - 1)), 4);
  const ending = mostly(['</NAME>', '</NAME>', '/'], ['</NAME >', '</b>', '</NAMEb>', '']);
  return fc
    .tuple(NAMES, ATTRIBUTES, SPACES, content, ending)
    .map(([name, attributes, space, inner, end]) =>
      end === '/'
        ? `<${name}${attributes}${space}/>`
        : `<${name}${attributes}${space}>${inner}${end.replace('NAME', name)}`,
    );
}

it('gives the tree or the refusal that saxes alone gives, for generated documents', async () => {
  const met = { scanned: 0, leftToSaxes: 0, malformed: 0 };
  const outcomeOf = (parse: () => Promise<XmlElement>) =>
    parse().then(JSON.stringify, (error: unknown) => `refused: ${String(error)}`);
  const documents = fc.tuple(PROLOGS, elementOf(3), EPILOGS).map((parts) => parts.join('').trimStart());
  const property = fc.asyncProperty(documents, async (text) => {
    const expected = await outcomeOf(async () => {
      const tree = new TreeBuilder();
      parseFullXml(text, 1, tree);
      return tree.root;
    });
    expect(await outcomeOf(() => parseXml(text))).toBe(expected);
    const scanned = scanPlainXml(text, 1, new TreeBuilder());
    met[scanned ? 'scanned' : expected.startsWith('refused') ? 'malformed' : 'leftToSaxes']++;
  });
  await fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 5),
    numRuns: 25 * Number(process.env.FUZZ_RUNS ?? 200),
  });
  expect(Math.min(...Object.values(met))).toBeGreaterThan(200);
});

it('counts each holding once when the full parser takes over part of the way through', async () => {
  const body = nMfpSecurity() + nMfpSecurity({ nameOfIssuer: 'Quay &#38; Pier' }) + nMfpSecurity();
  const { holdings } = reportOf(await read(nMfp({ body })));
  expect(holdings.map(({ issuer }) => issuer)).toEqual([
    'Harbor Bank',
    'Quay & Pier',
    'Harbor Bank',
    undefined,
  ]);
});
