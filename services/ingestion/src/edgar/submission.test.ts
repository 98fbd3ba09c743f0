import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EdgarFailure } from './client.ts';
import { openSubmission, Unusable } from './submission.ts';

const HEAD = '<SEC-DOCUMENT>\nCONFORMED SUBMISSION TYPE:\tABS-EE\n<SERIES-ID>S000000001\n';
const COVER = '<DOCUMENT>\n<TYPE>ABS-EE\n<TEXT>Société</TEXT>\n</DOCUMENT>\n';
const ASSETS = '<?xml version="1.0"?>\n<assetData>é</assetData>\n';
const EXHIBIT = `<DOCUMENT>\n<TYPE>EX-102\n<TEXT>\n<XML>\n${ASSETS}</XML>\n</TEXT>\n</DOCUMENT>\n`;
const END = '</SEC-DOCUMENT>\n';

async function* inChunks(text: string, size = 1000) {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

test('gives the same documents wherever the stream is divided', async () => {
  const open = (size: number) => openSubmission(inChunks(HEAD + COVER + EXHIBIT + END, size));
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 300 }), async (size) => {
    expect((await open(size)).header.seriesIds).toEqual(['S000000001']);
    expect(String(gunzipSync(await (await open(size)).form()))).toBe(HEAD + COVER);
    expect(String(gunzipSync(await (await open(size)).assetData()))).toBe(ASSETS);
  });
  await fc.assert(property, { seed: 16, numRuns: 30, examples: [[1]] });
});

test.each([
  ['no exhibit', HEAD + COVER + END, Unusable],
  ['two exhibits', HEAD + COVER + EXHIBIT + EXHIBIT + END, Unusable],
  ['an exhibit that is cut off', HEAD + COVER + EXHIBIT.slice(0, 60), EdgarFailure],
  ['a web page in its place', '<html>Closed for maintenance</html>', EdgarFailure],
])('a submission with %s is refused or tried again, and never half read', async (_, text, kind) => {
  await expect(openSubmission(inChunks(text)).then((one) => one.assetData())).rejects.toBeInstanceOf(kind);
});
