import type { Command } from 'commander';
import { Refused } from '../failure.ts';
import { withReadOptions, type ReadFlags } from '../options.ts';
import { fileReportText, hasErrors, tellProblems } from '../print/file-report.ts';
import { show } from '../print/output.ts';
import { readLocally } from '../read-locally.ts';

export function checkCommand(program: Command): void {
  withReadOptions(
    program.command('check').description('Show how files are understood and what is wrong with them'),
  )
    .argument('<files...>', 'files, folders or archives')
    .action(async (paths: string[], flags: ReadFlags) => {
      const reports = await readLocally(paths, flags);
      show(reports, flags, () => reports.map(fileReportText).join('\n\n'));
      tellProblems(reports);
      if (hasErrors(reports)) throw new Refused();
    });
}
