import type { ServeFlags, Service } from '@notchwatch/host';
import { loadConfig } from '@notchwatch/runtime/config';
import { Argument, type Command } from 'commander';
import { asPort, dataDirOption, type StateFlags } from '../options.ts';
import { print, show } from '../print/output.ts';

const SERVICES: readonly Service[] = ['ingestion', 'rescoring', 'alerts', 'api'];

export function serveCommand(program: Command): void {
  program
    .command('serve')
    .description('Run one service of a distributed deployment')
    .addArgument(new Argument('<service>').choices(SERVICES))
    .option('--port <n>', 'the port of the api; 0 for any free one (default: 7410)', asPort)
    .option(
      '--metrics-port <n>',
      'the port of /livez, /readyz and /metrics (default: 7411, or any free one)',
      asPort,
    )
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--watch <dir>', 'for ingestion: ingest the files that are dropped into this folder')
    .addOption(dataDirOption())
    .action(async (service: Service, flags: ServeFlags) =>
      (await import('@notchwatch/host')).serve(service, flags, print),
    );
}

export function migrateCommand(program: Command): void {
  program
    .command('migrate')
    .description("Bring the database's schema up to date")
    .addOption(dataDirOption())
    .option('--json', 'print JSON')
    .action(async (flags: StateFlags) => {
      const applied = await (await import('@notchwatch/host')).migrateBook(loadConfig(flags));
      show({ applied }, flags, () =>
        applied.length > 0 ? `Applied ${applied.join(', ')}.` : 'The schema is up to date.',
      );
    });
}
