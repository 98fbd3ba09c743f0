import { expect, test } from 'vitest';
import { lineIn, newLineMemory, type LineSettings } from './line.ts';

function openLine(settings: LineSettings) {
  const [memory, written] = [newLineMemory(), [] as string[]];
  let now = 1_000_000;
  const open = () =>
    lineIn(
      memory,
      settings,
      (text) => void written.push(text),
      () => now,
    );
  // As another thread would see it.
  const [line, drawer] = [open(), open()];
  function pass(seconds: number): void {
    for (let second = 0; second < seconds; second++) {
      now += 1000;
      drawer.draw();
    }
  }
  return { line, written, pass };
}

test.each([undefined, 80])('a quick run writes nothing, with %s columns', (columns) => {
  const { line, written, pass } = openLine({ columns, afterMs: 2000 });
  line.set('Reading');
  pass(1);
  line.set('Scoring');
  line.end();
  pass(10);
  expect(written).toEqual([]);
});

test('a log gets a plain line at each interval, with the latest count', () => {
  const { line, written, pass } = openLine({ afterMs: 5000 });
  for (let done = 0; done < 12; done++) {
    line.set(`${done}/12`);
    pass(1);
  }
  line.end();
  expect(written).toEqual(['4/12, 5 s\n', '9/12, 10 s\n']);
});

test("a terminal's line is rewritten in place, never wraps, makes way for a notice and is erased at the end", () => {
  const { line, written, pass } = openLine({ columns: 16, afterMs: 2000 });
  line.set('Storing');
  pass(2);
  line.above(() => written.push('A notice\n'));
  line.set('Rescoring a great many');
  pass(1);
  line.end();
  const erase = '\r\u001b[K';
  expect(written).toEqual([
    `${erase}Storing, 2 s\r`,
    erase,
    'A notice\n',
    `${erase}Rescoring a gre\r`,
    erase,
  ]);
});
