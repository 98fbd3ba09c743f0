import type { BackupSummary } from '@notchwatch/store';
import type { Command } from 'commander';
import { loadHost } from '../connection/connect.ts';
import { patiently } from '../connection/patiently.ts';
import { dataDirOption, type StateFlags } from '../options.ts';
import { counted, show, takeOutput, tell } from '../print/output.ts';
import { endProgress } from '../progress/progress.ts';

function contents({ rows }: BackupSummary): string {
  const { subjects = 0, events = 0, alerts = 0, audit_trail: entries = 0 } = rows;
  const records = counted(entries, 'audit record');
  return `${counted(subjects, 'subject')}, ${counted(events, 'event')}, ${counted(alerts, 'alert')} and ${records}`;
}

export function backupCommands(program: Command): void {
  const command = (name: string, description: string, file: string) =>
    program
      .command(name)
      .description(description)
      .argument('<file>', file)
      .addOption(dataDirOption())
      .option('--json', 'print JSON');

  command('backup', 'Save the whole book as of one instant', 'a new file, or - for standard output').action(
    async (file: string, flags: StateFlags) => {
      if (file === '-') takeOutput();
      const summary = await patiently(flags, async (config) => (await loadHost()).backUp(config, file));
      endProgress();
      const text = `Backed up ${contents(summary)}.`;
      if (file === '-') tell(text);
      else show(summary, flags, () => text);
    },
  );
  command('restore', 'Load a backup into an empty database', 'a backup, or - for standard input').action(
    async (file: string, flags: StateFlags) => {
      const summary = await patiently(flags, async (config) => (await loadHost()).restore(config, file));
      show(summary, flags, () => `Restored ${contents(summary)}, as of ${summary.takenAt}.`);
    },
  );
}
