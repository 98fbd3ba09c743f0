import type { Pipeline, StartFlags } from '@notchwatch/host';
import type { Command } from 'commander';
import { connectionOver } from '../connection/connection.ts';
import { asPort, dataDirOption } from '../options.ts';
import { alertsTable } from '../print/alerts.ts';
import { print, tell } from '../print/output.ts';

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
      const { localTransport, start } = await import('@notchwatch/host');
      async function showAlerts(pipeline: Pipeline): Promise<void> {
        const connection = connectionOver({ ...localTransport(pipeline), stop: async () => {} });
        print(`${alertsTable(await connection.list('/alerts'))}\n`);
      }
      await start(flags, { print, tell, showAlerts });
    });
}
