import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder, notchwatch, ROOT } from './support/cli.ts';
import { newDatabase } from './support/pipeline.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.md'))
    .map((file) => join('docs', file)),
];

test("the README's commands work in turn, and print what it says", async () => {
  const cwd = newFolder();
  symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
  const commands = [...read('README.md').matchAll(/^notchwatch (.*?) +#/gm)].map(([, line]) =>
    line.split(' '),
  );
  const expected = [
    '6 rows read',
    'F1: AA(fp)',
    'Stored 2 events',
    'scorecard-drift',
    'Kitahama Trust Bank',
    'annual',
  ];
  expect(commands).toHaveLength(expected.length);
  for (const [index, args] of commands.entries()) {
    expect(await notchwatch(args, { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(expected[index]),
    });
  }
});

test("the tutorial's commands work in turn, and each prints what its comment says", async () => {
  const launch = { cwd: newFolder(), env: { DATABASE_URL: await newDatabase() } };
  symlinkSync(join(ROOT, 'examples'), join(launch.cwd, 'examples'));
  const steps = [...read('docs/tutorial.md').matchAll(/^notchwatch (.*?) +# (.*)/gm)];
  expect(steps).toHaveLength(read('docs/tutorial.md').match(/^notchwatch /gm)!.length);
  for (const [, line, printed] of steps) {
    const args = [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
    const { status, stdout, stderr } = await notchwatch(args, launch);
    expect([line, status, stdout + stderr]).toEqual([line, 0, expect.stringContaining(printed)]);
  }
});

test('every link in the docs leads to a file, and to a heading in it', () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
