import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ERROR_CODES } from '@notchwatch/runtime';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { statusOf } from '../services/api/src/errors.ts';
import { newFolder, notchwatch, ROOT } from './support/cli.ts';
import { registered } from './support/events.ts';
import { bookForTest } from './support/pipeline.ts';

test('the docs list every code once, with its status', () => {
  const page = readFileSync(join(ROOT, 'docs/api.md'), 'utf8').split('\n## Errors')[1] ?? '';
  const documented = [...page.matchAll(/^\| `([\w-]+)` \| (\d*) ?\|/gm)].map(([, code, status]) => [
    code,
    status,
  ]);
  expect(documented).toEqual(ERROR_CODES.map((code) => [code, String(statusOf(code) ?? '')]));
});

test('the API gives a code beside the sentence, and its OpenAPI document is valid and says so', async () => {
  const book = await bookForTest();
  await book.send(registered('F1'));
  const action = { action: 'withdraw', reason: 'Closed.', assessmentId: '999', ratingVersion: 'x' };
  const user = { name: 'Ann', role: 'viewer' };
  await book.api.send('POST', '/users', user);
  for (const [code, ...request] of [
    ['unknown-route', 'GET', '/nothing'],
    ['not-found', 'GET', '/alerts/7'],
    ['invalid-request', 'GET', '/alerts?limit=0'],
    ['name-taken', 'POST', '/users', user],
    ['sign-in-refused', 'POST', '/session', { code: 'wrong' }],
    ['assessment-replaced', 'POST', '/subjects/F1/actions', action],
    ['input-refused', 'POST', '/events', { type: 'nothing' }],
    // These two come out of a worker thread.
    ['not-found', 'GET', '/subjects/F2/why'],
    ['unanswerable', 'GET', '/book?asOf=2999-01-01'],
  ] as const)
    await expect(book.api.send(...request)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(/\w+ \w+/),
    });

  const document = await book.api.get<Record<string, unknown>>('/openapi.json');
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const { paths, components } = await book.api.get('/openapi.json');
  const answers = Object.values(paths).flatMap((methods) =>
    Object.values(methods).map(({ responses }) => responses.default?.$ref),
  );
  expect(new Set(answers)).toEqual(new Set(['#/components/responses/Error']));
  expect(components.responses.Error.content['application/json'].schema.properties.code.enum).toEqual(
    ERROR_CODES.filter(statusOf),
  );
});

test.each([
  [2, 'wrong-usage', () => ['score'], /^missing required argument/],
  [2, 'wrong-usage', () => ['alerts', '--url', 'http://127.0.0.1:1'], /needs a token/],
  [1, 'input-refused', () => ['score', 'no-such-file.csv'], /there is no such file/],
  [1, 'input-refused', () => ['score', 'examples/funds/downgrade.csv'], /no fund, deal or REIT/],
  [1, 'input-refused', () => ['ingest', 'no-such-file.csv', '--data-dir', newFolder()], /Nothing was stored/],
  [1, 'not-found', () => ['subjects', 'F9', '--data-dir', newFolder()], /There is no subject F9/],
])('with --json, status %i comes with %s as the only JSON (%#)', async (status, code, args, sentence) => {
  const result = await notchwatch([...args(), '--json']);
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(/error: /) });
  expect(JSON.parse(result.stdout)).toMatchObject({ code, error: expect.stringMatching(sentence) });
});
