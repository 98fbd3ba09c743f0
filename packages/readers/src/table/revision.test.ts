import { expect, it } from 'vitest';
import { read } from '../testing.ts';

it.each([
  ['date,agency,issuer,rating,revision\n2026-12-02,JCR,Quay,AA,2\n2026-12-02,JCR,Pier,A,\n', [2, undefined]],
  [
    'fund_id,as_of,issuer,market_value,Revision\nF1,2026-11-30,Quay,1,\nF1,2026-11-30,Pier,2,3\nF2,2026-11-30,Pier,2,1\n',
    [3, 1],
  ],
  ['deal_id,as_of,obligor,balance,pd,revision\nD1,2026-11-30,Mill,5,0.02,4\n', [4]],
  ['date,agency,issuer,rating,revision\n2026-12-02,JCR,Quay,AA,Outlook revised\n', [undefined]],
])('takes the revision from its column (%#)', async (table, revisions) => {
  const { events, problems } = await read(table);
  expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(events.map(({ revision }) => revision)).toEqual(revisions);
});

it.each(['1.5', '-1', 'x'])(
  'refuses a row whose revision is %s, among others that are whole numbers',
  async (bad) => {
    const { problems } = await read(
      `date,agency,issuer,rating,revision\n2026-12-02,JCR,Quay,AA,2\n2026-12-02,JCR,Pier,A,${bad}\n`,
    );
    expect(problems).toMatchObject([{ severity: 'error', row: 3, column: 'revision' }]);
  },
);
