import { expect, it, vi } from 'vitest';
import { HOLDINGS, RATING_CHANGES } from './testing.ts';

it.each([HOLDINGS, RATING_CHANGES])('a file is read alike, whatever was read before it', async (text) => {
  vi.resetModules();
  const { read } = await import('./testing.ts');
  const first = JSON.stringify((await read(text)).events);
  const many = Array.from({ length: 600 }, (_, row) => `F1,2026-11-30,Issuer ${row},AA,1`);
  await read(['fund_id,as_of,issuer,rating,market_value', ...many].join('\n'));
  expect(JSON.stringify((await read(text)).events)).toBe(first);
});
