import type { Command } from 'commander';
import { asPort, dataDirOption } from '../options.ts';
import type { StartFlags } from '../start.ts';

export function startCommand(program: Command): void {
  program
    .command('start')
    .description('Run the whole pipeline')
    .option('--demo', 'with a book of invented subjects, kept in .notchwatch-demo')
    .option('--port <n>', 'the port to listen on; 0 for any free one (default: 7410)', asPort)
    .option('--metrics-port <n>', 'serve /livez, /readyz and /metrics on this port', asPort)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--watch <dir>', 'ingest the files that are dropped into this folder')
    .addOption(dataDirOption())
    .action(async (flags: StartFlags) => (await import('../start.ts')).start(flags));
}
