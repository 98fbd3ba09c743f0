import fc from 'fast-check';
import { expect, it } from 'vitest';
import { nMfp, nMfpSecurity, read, reportOf } from '../testing.ts';
import { parseFullXml } from './full-xml.ts';
import { scanPlainXml } from './plain-xml.ts';
import { TreeBuilder } from './tree.ts';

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
