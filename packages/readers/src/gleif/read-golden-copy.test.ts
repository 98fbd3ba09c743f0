import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import type { ReadOptions } from '../reading.ts';
import { errorsOf, eventsOf, readAll } from '../testing.ts';
import { entity, goldenCopyOf, leiOf, link, otherName, succeededBy } from './testing.ts';

const readFor = (
  held: number[],
  [first = '', ...rest]: (string | Uint8Array)[],
  options: Partial<ReadOptions> = {},
) =>
  readAll(first, {
    ...options,
    goldenCopy: {
      leis: held.map(leiOf),
      others: rest.map((content) => ({ name: 'other', bytes: Buffer.from(content) })),
    },
  });
const dataOf = async (...given: Parameters<typeof readFor>) =>
  (await readFor(...given)).flatMap(({ events }) => events.map(({ data }) => data));

const ENTITIES = goldenCopyOf([
  entity(5, 'Top Holdings'),
  entity(4, 'Heir, "New"\nBank'),
  entity(9, 'Stranger'),
  entity(2, 'Old Parent', succeededBy(4)),
  entity(1, 'Held Finance', otherName('Former Finance')),
]);
const LINKS = goldenCopyOf([link(4, 5), link(9, 1), link(1, 2), link(1, 9, 'IS_FUND-MANAGED_BY')]);

describe('the golden copy', () => {
  it('keeps the held, their parents and successors, and nothing else', async () => {
    const [entities, links] = await readFor([1], [ENTITIES, LINKS]);
    expect(entities?.events.map(({ data }) => data)).toEqual(
      expect.arrayContaining([
        { lei: leiOf(1), name: 'Held Finance', otherNames: ['Former Finance'], country: 'GB' },
        { lei: leiOf(2), name: 'Old Parent', successors: [leiOf(4)], country: 'GB' },
        { lei: leiOf(4), name: 'Heir, "New"\nBank', country: 'GB' },
        { lei: leiOf(5), name: 'Top Holdings', country: 'GB' },
      ]),
    );
    expect([entities?.rows, links?.rows]).toMatchObject([
      { read: 4, skipped: 1 },
      { read: 2, skipped: 2 },
    ]);
    // Both files were updated at 08:00 UTC, which each writes in its own way.
    expect([entities, links].map((one) => one?.events[0]?.revision)).toEqual(
      Array(2).fill(Date.UTC(2026, 0, 23, 8) / 60_000),
    );
  });

  it('gives the same from archives, in either order', async () => {
    const zip = zipSync({ 'rr.csv': Buffer.from(LINKS), 'lei2.csv': Buffer.from(ENTITIES) });
    const plain = new Set(await dataOf([1], [ENTITIES, LINKS]));
    expect(new Set(await dataOf([1], [zip]))).toEqual(plain);
    expect(new Set(await dataOf([1], [gzipSync(LINKS), gzipSync(ENTITIES)]))).toEqual(plain);
  });

  it('finds all that can be reached in any web of owners and successors', async () => {
    const next = fc.array(fc.option(fc.nat(11), { nil: undefined }), { minLength: 12, maxLength: 12 });
    await fc.assert(
      fc.asyncProperty(next, next, async (parents, successors) => {
        const reached = new Set([0]);
        for (const one of reached)
          for (const other of [parents[one], successors[one]]) reached.add(other ?? 0);
        const [entities] = await readFor(
          [0],
          [
            goldenCopyOf(
              successors.map((heir, one) =>
                entity(one, `E${one}`, heir === undefined ? {} : succeededBy(heir)),
              ),
            ),
            goldenCopyOf([
              link(99, 98),
              ...parents.flatMap((parent, one) => (parent === undefined ? [] : link(one, parent))),
            ]),
          ],
        );
        expect(entities && new Set(eventsOf(entities, 'lei.described').map(({ data }) => data.lei))).toEqual(
          new Set([...reached].map(leiOf)),
        );
      }),
      { seed: 16, numRuns: 40 },
    );
  });

  const ended = { 'Relationship.RelationshipStatus': 'INACTIVE' };
  it.each([
    ['lapsed', [link(1, 2, undefined, { 'Registration.RegistrationStatus': 'LAPSED' })], leiOf(2)],
    ['inactive', [link(1, 2, undefined, ended)], null],
    ['annulled', [link(1, 2, undefined, { 'Registration.RegistrationStatus': 'ANNULLED' })], null],
    [
      'past its end',
      [link(1, 2, undefined, { 'Relationship.Period.1.periodType': 'RELATIONSHIP_PERIOD' })],
      null,
    ],
    ['beside one that ended', [link(1, 3), link(1, 2, undefined, ended)], leiOf(3)],
  ])('reads a relationship that is %s', async (_, rows, to) => {
    expect(await dataOf([1], [goldenCopyOf(rows)])).toEqual([{ lei: leiOf(1), relation: 'parent', to }]);
  });

  it('leaves out trading names, names of states, and the country of a supranational', async () => {
    const rows = [
      entity(1, 'A', otherName('Quay', 'TRADING_OR_OPERATING_NAME')),
      entity(2, 'B', { ...otherName('Jordan'), 'Entity.EntityCategory': 'INTERNATIONAL_ORGANIZATION' }),
    ];
    expect(await dataOf([1, 2], [goldenCopyOf(rows)])).toEqual([
      { lei: leiOf(1), name: 'A', country: 'GB' },
      { lei: leiOf(2), name: 'B' },
    ]);
  });

  it('names a missing column, which a mapping supplies', async () => {
    const links = LINKS.replace('Relationship.EndNode.NodeID', 'Owner');
    expect((await readAll(links)).flatMap(errorsOf)[0]?.message).toContain(
      'no column Relationship.EndNode.NodeID',
    );
    const mappings = [
      { name: 'ours', table: 'gleif-relationships', columns: { 'Relationship.EndNode.NodeID': 'Owner' } },
    ];
    expect(await dataOf([1], [links], { mappings })).toEqual(await dataOf([1], [LINKS]));
  });

  it('refuses a file that is cut off, and says when nothing is held', async () => {
    expect((await readFor([5], [ENTITIES.slice(0, -20)]))[0]).toMatchObject({
      events: [],
      problems: [{ code: 'malformed' }],
    });
    expect((await readFor([], [ENTITIES]))[0]?.problems[0]?.message).toContain('give it with the holdings');
  });
});
