import { expect, test } from 'vitest';
import { EXAMPLES } from './examples.ts';
import { createProgram } from './program.ts';

test('every command is listed under a task', () => {
  expect(createProgram().helpInformation()).not.toContain('Commands:');
});

test.each(EXAMPLES)('the example "%s" is in its command’s help, and is rightly used', async (example) => {
  const args = [...example.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const program = createProgram().hook('preAction', () => {
    throw new Error('It would run.');
  });
  await expect(program.parseAsync(args, { from: 'user' })).rejects.toThrow('It would run.');

  let help = '';
  const command = program.commands.find((candidate) => candidate.name() === args[0]);
  command?.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  expect(help).toContain(`notchwatch ${example}`);
});
