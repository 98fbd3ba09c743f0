import type { PeersJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { showOne, stateCommand } from '../listing.ts';
import type { StateFlags } from '../options.ts';
import { peersText } from '../print/peers.ts';

interface Flags extends StateFlags {
  readonly anyOriginator?: boolean;
  readonly byMonth?: boolean;
}

export function peersCommand(program: Command): void {
  stateCommand(program, 'peers', 'Compare a deal with others of its product and originator, at the same age')
    .argument('<deal>')
    .option('--any-originator', 'compare it with every deal of its product')
    .option('--by-month', 'show each figure for every month since closing')
    .action((deal: string, { anyOriginator, byMonth = false, ...flags }: Flags) =>
      showOne(
        flags,
        `/subjects/${encodeURIComponent(deal)}/peers`,
        { among: anyOriginator ? 'product' : undefined },
        (answer: PeersJson) => peersText(answer, byMonth),
      ),
    );
}
