import type { Settings } from '@notchwatch/store';
import { Argument, type Command } from 'commander';
import { showAnswer, stateCommand } from '../listing.ts';
import type { StateFlags } from '../options.ts';

const stateText = ({ learnRatings }: Settings): string =>
  learnRatings
    ? "Learning is on: a rating printed in one fund's report fills the gap in another's."
    : "Learning is off. With `notchwatch learning on`, a rating printed in one fund's report fills the gap in another's.";

export function learningCommand(program: Command): void {
  stateCommand(program, 'learning', 'Show or set whether ratings are learned from the book')
    .addArgument(new Argument('[state]', 'what to set it to').choices(['on', 'off']))
    .action((state: string | undefined, flags: StateFlags) =>
      showAnswer(
        flags,
        state
          ? ['PATCH', '/settings', { learnRatings: state === 'on' }, { wait: true }]
          : ['GET', '/settings'],
        stateText,
      ),
    );
}
