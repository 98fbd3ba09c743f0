import { gzipSync } from 'node:zlib';
import { parseEvent } from '@notchwatch/events';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { LIMITS } from './limits.ts';
import {
  errorsOf,
  GATE,
  HOLDINGS,
  nMfp,
  RATING_CHANGES,
  read,
  readAll,
  REGISTRATION,
  workbook,
} from './testing.ts';

const messageOf = async (content: string | Uint8Array) => errorsOf(await read(content))[0]?.message;
const zip = (files: Record<string, string | Uint8Array>, level: 0 | 6 = 6) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])),
      { level },
    ),
  );

/** Rewrites the size that the directory states for the last entry. */
function statingSize(archive: Buffer, size: number): Buffer {
  archive.writeUInt32LE(size, archive.lastIndexOf('PK\x01\x02', undefined, 'latin1') + 24);
  return archive;
}

describe('events', () => {
  const events = [REGISTRATION, GATE];
  const yaml = (event: typeof GATE | typeof REGISTRATION) =>
    `type: ${event.type}\neffectiveDate: ${event.effectiveDate}\ndata: ${JSON.stringify(event.data)}\n`;

  it.each([
    ['a list', JSON.stringify(events, null, 2)],
    ['a wrapped list', JSON.stringify({ events })],
    ['lines', events.map((event) => `${JSON.stringify(event)}\r\n\r\n`).join('')],
    ['YAML documents', `# the fund\n${events.map(yaml).join('---\n')}`],
    ['a YAML list', events.map((event) => `- ${yaml(event).trim().replaceAll('\n', '\n  ')}\n`).join('')],
  ])('reads %s', async (_, text) => {
    expect((await read(text)).events).toEqual(events);
  });

  it('refuses all for one bad event, and names its line and field', async () => {
    const reading = await read(
      `[\n${JSON.stringify(REGISTRATION)},\n${JSON.stringify(GATE).replace('0.97', '97')}\n]`,
    );
    expect(reading.events).toEqual([]);
    expect(reading.problems).toMatchObject([{ row: 3, column: 'data.expectedRecovery' }]);
  });

  it('loads the good lines of a feed of rating changes', async () => {
    const line = JSON.stringify({
      type: 'rating.changed',
      effectiveDate: '2026-12-01',
      data: { issuer: 'Harbor', rating: 'A' },
    });
    const reading = await read(`${line}\n${line.slice(0, 50)}`);
    expect(reading.events).toHaveLength(1);
    expect(reading.problems).toMatchObject([{ row: 2, message: expect.stringContaining('cut off') }]);
    expect((await read(`${JSON.stringify(GATE)}\n${line.slice(0, 50)}`)).events).toEqual([]);
  });
});

describe('archives', () => {
  it('reads each file of a zip by its content, nested or gzipped', async () => {
    const readings = await readAll(
      zip({
        'a/h.gz': gzipSync(HOLDINGS),
        'in.zip': zip({ r: RATING_CHANGES }),
        'bad.csv': 'x',
        '__MACOSX/._h': 'x',
      }),
    );
    expect(readings.map(({ file, format }) => [file, format])).toEqual([
      ['input/a/h.gz', 'holdings'],
      ['input/in.zip/r', 'rating-changes'],
      ['input/bad.csv', 'unknown'],
    ]);
    expect(readings[0]?.events).toEqual((await read(HOLDINGS)).events);
  });

  it('notices one changed digit, a cut, and a false size', async () => {
    const stored = zip({ h: HOLDINGS }, 0);
    stored.write('9', stored.indexOf('50000'));
    for (const damaged of [
      stored,
      zip({ h: HOLDINGS }).subarray(0, 100),
      gzipSync(HOLDINGS).subarray(0, 100),
      statingSize(zip({ h: HOLDINGS }), 120),
    ])
      expect(await messageOf(damaged)).toContain('damaged or cut off');
  });
});

describe('limits', () => {
  const megabyte = gzipSync(Buffer.alloc(1024 * 1024));

  it.each<[string, () => string | Uint8Array, RegExp]>([
    ['file size', () => new Uint8Array(LIMITS.fileBytes + 1), /larger than 256 MiB/],
    ['rows', () => HOLDINGS + '\n'.repeat(LIMITS.rows), /2,000,000 rows/],
    ['columns', () => 'a,'.repeat(LIMITS.columns + 1), /2000 columns/],
    ['line length', () => 'a'.repeat(LIMITS.lineLength + 1), /characters, the limit/],
    ['JSON nesting', () => '['.repeat(100_000), /nested more than 64/],
    ['YAML nesting', () => `type: x\ndata: ${'['.repeat(100_000)}`, /nested more than 64/],
    ['XML nesting', () => nMfp({ body: '<a>'.repeat(100_000) }), /nested more than 64/],
    [
      'gzip size',
      () => Buffer.concat(Array.from({ length: 257 }, () => megabyte)),
      /unpacks to more than 256 MiB/,
    ],
    ['zip size', () => statingSize(zip({ h: HOLDINGS }), 2e9), /unpacks to more than 1024 MiB/],
    [
      'workbook size',
      () => statingSize(workbook({ Sheet: [['a']] }), 5e8),
      /workbook that unpacks to more than 400 MiB/,
    ],
    ['archive depth', () => gzipSync(gzipSync(gzipSync(gzipSync(HOLDINGS)))), /nested more than 3/],
  ])('refuses input past the limit on %s', async (_, make, message) => {
    expect(await messageOf(make())).toMatch(message);
  });

  it('lists the first problems and counts the rest', async () => {
    const { problems } = await read(
      HOLDINGS + 'F1,2026-11-30,,Quay,bond,A,x,,,\n'.repeat(LIMITS.problems + 5),
    );
    expect(problems).toHaveLength(LIMITS.problems + 1);
    expect(problems.at(-1)?.message).toBe('5 more errors are not listed');
  });

  it('expands no entity', async () => {
    const filing = nMfp().replace('Harbor Bank', '&name;');
    expect(
      await messageOf(filing.replace('?>', '?><!DOCTYPE a [<!ENTITY name SYSTEM "name.txt">]>')),
    ).toContain('DOCTYPE');
    expect(await messageOf(filing)).toContain('undefined entity');
  });

  it('does not expand YAML aliases without bound', async () => {
    const levels = Array.from(
      { length: 30 },
      (_, level) => `k${level + 1}: &a${level + 1} [*a${level}, *a${level}, *a${level}]`,
    );
    expect(await messageOf(`type: x\ndata: &a0 [1]\n${levels.join('\n')}`)).toMatch(/alias/i);
  });
});

describe('other files', () => {
  it.each([
    ['', 'is empty'],
    ['%PDF-1.7', 'PDF'],
    ['<!DOCTYPE html><html><body>Sign in</body></html>', 'web page'],
    ['<a><b/></a>', 'root "a"'],
    ['Dear all', 'not in a format'],
    ['[]', 'no events'],
    ['type: a\ndata: 1\ndata: 2', '"data" twice'],
    [`// a note\n${JSON.stringify(GATE)}`, 'not valid JSON'],
  ])('says what %j is', async (text, cause) => {
    expect(await messageOf(text)).toContain(cause);
  });
});

describe('large files', () => {
  const many = HOLDINGS + 'F1,2026-11-30, S , Quay ,bond, A / A2 ,1,,,\n'.repeat(2000);

  it('are held to the same schema, and come out as it would leave them', async () => {
    const [event] = (await read(many)).events;
    expect(parseEvent(event)).toEqual({ event });
    expect(errorsOf(await read(`${many}F1,2026-11-30,,${'x'.repeat(501)},bond,A,1,,,\n`))).toMatchObject([
      { row: 2005, column: 'issuer' },
    ]);
    expect(errorsOf(await read(`${many}F1,2026-11-30,,Quay,bond,A,1e19,,,\n`))).toMatchObject([
      { row: 2005, column: 'market_value' },
    ]);
  });
});
