import { isHeldDownByRatings, type Assessment } from '@notchwatch/methodologies';
import type { Settings } from '@notchwatch/store';
import { Argument, type Command } from 'commander';
import type { Connection } from '../connection/connection.ts';
import { showAnswer, stateCommand } from '../listing.ts';
import type { StateFlags } from '../options.ts';
import { tell } from '../print/output.ts';

const stateText = ({ learnRatings }: Settings): string =>
  learnRatings
    ? "Learning is on: a rating printed in one fund's report fills the gap in another's."
    : "Learning is off. With `notchwatch learning on`, a rating printed in one fund's report fills the gap in another's.";

export async function offerLearning(connection: Connection, assessment?: Assessment | null): Promise<void> {
  if (!assessment || !isHeldDownByRatings(assessment)) return;
  const settings = await connection.get<Settings>('/settings');
  if (!settings.learnRatings) tell(`\nMissing ratings hold the outcome down. ${stateText(settings)}`);
}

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
