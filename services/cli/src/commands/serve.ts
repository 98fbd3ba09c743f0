import type { Pipeline, ServeFlags, Service, StartFlags } from '@notchwatch/host';
import { Argument, type Command } from 'commander';
import { loadHost } from '../connection/connect.ts';
import { connectionOver } from '../connection/connection.ts';
import { patiently } from '../connection/patiently.ts';
import { asPort, dataDirOption, type StateFlags } from '../options.ts';
import { alertsTable } from '../print/alerts.ts';
import { print, show, tell } from '../print/output.ts';
import { showProgress } from '../progress/progress.ts';

const SERVICES: readonly Service[] = ['ingestion', 'rescoring', 'alerts', 'api'];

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

    .action(async (flags: StartFlags) => {
      showProgress();
      const { localTransport, start } = await loadHost();
      async function showAlerts(pipeline: Pipeline): Promise<void> {
        const connection = connectionOver({ ...localTransport(pipeline), stop: async () => {} });
        print(`${alertsTable(await connection.list('/alerts'))}\n`);
      }
      await start(flags, { print, tell, showAlerts });
    });
}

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

    .action(async (service: Service, flags: ServeFlags) => {
      showProgress();
      await (await loadHost()).serve(service, flags, print);
    });
}

export function migrateCommand(program: Command): void {
  program
    .command('migrate')
    .description("Bring the database's schema up to date")
    .addOption(dataDirOption())
    .option('--json', 'print JSON')
    .action(async (flags: StateFlags) => {
      const applied = await patiently(flags, (await loadHost()).migrateBook);
      show({ applied }, flags, () =>
        applied.length > 0 ? `Applied ${applied.join(', ')}.` : 'The schema is up to date.',
      );
    });
}
