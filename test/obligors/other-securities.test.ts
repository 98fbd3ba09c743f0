import { parseEvent } from '@notchwatch/events';
import { assessEvents } from '@notchwatch/methodologies';
import { expect, test } from 'vitest';
import { event, registered, report } from '../support/events.ts';
import { bookForTest } from '../support/pipeline.ts';

const TODAY = '2026-12-10';
const HOLDINGS = report('S', '2026-11-30', [['Alder Bank', 'A', 100]]);
const change = (date: string, data: object) =>
  event('rating.changed', date, {
    issuer: 'Alder Bank',
    agency: 'fitch',
    securityId: 'XS0000000009',
    ...data,
  });

test.each<[object[], string[]]>([
  [[{ rating: 'D' }], ['other-security-default']],
  [[{ rating: 'D', ratingClass: 'subordinated' }], ['other-security-default']],
  [[{ rating: 'B' }], ['other-security-news']],
  [[{ rating: 'A', watch: 'negative' }], ['other-security-news']],
  [[{ rating: 'B', ratingClass: 'subordinated' }], []],
  [[{ rating: 'AAA' }], []],
  [[{ rating: 'BBB', bearsOnIssuer: true }], ['other-security-downgrade']],
  [[{ rating: 'A', bearsOnIssuer: true }], []],
  [[{ rating: 'BBB', bearsOnIssuer: true }, { rating: 'A' }], []],
  [
    [
      { rating: 'BBB', bearsOnIssuer: true },
      { rating: 'A', securityId: undefined },
    ],
    [],
  ],
  [[{ rating: 'B' }, { rating: 'A' }], []],
  [[{ rating: 'B' }, { rating: 'A', securityId: undefined }], []],
  [[{ rating: 'D', issuer: 'Birch Bank' }], []],
])('%j on another bond gives %j, and rates no holding', (changes, codes) => {
  const events = [HOLDINGS, ...changes.map((data, day) => change(`2026-12-0${day + 1}`, data))]
    .map(parseEvent)
    .flatMap((one) => ('event' in one ? one.event : expect.fail(JSON.stringify(one))));
  const [{ warnings, outcome }] = assessEvents(events, TODAY, 'jcr-fund').assessments;
  expect(warnings.map(({ code }) => code).filter((code) => code.startsWith('other-'))).toEqual(codes);
  expect(outcome).toBe('A(fp)');
});

test("the default of another bond alerts the issuer's holders", async () => {
  const book = await bookForTest(TODAY);
  await book.send(registered('S', 'A(fp)'), HOLDINGS);
  await book.send(change('2026-12-01', { rating: 'D' }));
  expect(await book.alerts()).toMatchObject([
    { kind: 'significant-change', summary: expect.stringContaining('Alder Bank (XS0000000009: D') },
  ]);
});

test("a cut of many bonds within investment grade is one alert, which names the issuer's lowest", async () => {
  const book = await bookForTest(TODAY);
  await book.send(registered('S', 'A(fp)'), HOLDINGS);
  await book.send(
    ['A-', 'BBB', 'BBB+'].map((rating, at) =>
      change('2026-12-01', { rating, securityId: `BOND${at}`, bearsOnIssuer: true }),
    ),
  );
  expect(await book.alerts()).toMatchObject([
    {
      kind: 'data-quality',
      summary: expect.stringContaining('issuer: Alder Bank (BOND1: BBB on 2026-12-01, Fitch).'),
    },
  ]);
});
