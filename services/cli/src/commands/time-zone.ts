import { isTimeZone, minuteIn } from '@notchwatch/events';
import type { Settings } from '@notchwatch/store';
import type { Command } from 'commander';
import { z } from 'zod';
import { showAnswer, stateCommand } from '../listing.ts';
import { parsedBy, type StateFlags } from '../options.ts';

const asZone = parsedBy(z.string().refine(isTimeZone, 'Give an IANA time zone, such as Asia/Tokyo or UTC'));

export function timeZoneCommand(program: Command): void {
  stateCommand(program, 'time-zone', "Show or set the zone in which the book's days begin")
    .argument('[zone]', 'such as Asia/Tokyo', asZone)
    .action((zone: string | undefined, flags: StateFlags) =>
      showAnswer<Settings>(
        flags,
        zone ? ['PATCH', '/settings', { timeZone: zone }] : ['GET', '/settings'],
        ({ timeZone }) =>
          `The book's time zone is ${timeZone}, where it is ${minuteIn(timeZone, new Date())}.`,
      ),
    );
}
