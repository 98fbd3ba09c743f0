import type { AlertJson } from '@notchwatch/api';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance';
import { Option, type Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { withStateOptions, type StateFlags } from '../options.ts';
import { alertsTable, mostSeriousFirst } from '../print/alerts.ts';
import { show } from '../print/output.ts';

interface Flags extends StateFlags {
  readonly subject?: string;
  readonly kind?: string;
  readonly severity?: string;
  readonly all?: boolean;
}

export function alertsCommand(program: Command): void {
  withStateOptions(program.command('alerts').description('List the open alerts, most serious first'))
    .option('--subject <id>', 'only those on this subject')
    .addOption(new Option('--kind <kind>', 'only those of this kind').choices(ALERT_KINDS))
    .addOption(new Option('--severity <severity>', 'only those of this severity').choices(SEVERITIES))
    .option('--all', 'resolved ones too')
    .action(async (flags: Flags) => {
      const query = {
        subjectId: flags.subject,
        kind: flags.kind,
        severity: flags.severity,
        status: flags.all ? 'all' : undefined,
      };
      const alerts = await connect(flags, (connection) => connection.list<AlertJson>('/alerts', query));
      show(mostSeriousFirst(alerts), flags, alertsTable);
    });
}
