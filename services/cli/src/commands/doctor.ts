import type { Finding } from '@notchwatch/host';
import { CodedError } from '@notchwatch/runtime/errors';
import type { Command } from 'commander';
import { loadHost } from '../connection/connect.ts';
import { dataDirOption, type StateFlags } from '../options.ts';
import { counted, show, tell } from '../print/output.ts';

const findingsText = (findings: readonly Finding[]): string =>
  findings
    .flatMap(({ status, check, message, remedy }) => [
      `${status.padEnd(9)}${check.padEnd(14)}${message}`,
      ...(remedy ? [`${' '.repeat(23)}To mend: ${remedy}`] : []),
    ])
    .join('\n');

export function doctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('Check the settings, servers, versions, clock and disk, and change nothing')
    .addOption(dataDirOption())
    .option('--json', 'print JSON')
    .action(async (flags: StateFlags) => {
      const findings = await (await loadHost()).doctor(flags, tell);
      const failed = findings.filter(({ status }) => status === 'failed').length;
      show({ passed: failed === 0, findings }, flags, () => findingsText(findings));
      if (failed > 0) throw new CodedError('failed', `${counted(failed, 'check')} failed.`);
    });
}
