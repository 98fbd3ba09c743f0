import { CodedError, describeError } from '@notchwatch/runtime/errors';
import { Command, CommanderError } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { acrossFundsCommands } from './commands/across-funds.ts';
import { alertsCommand } from './commands/alerts.ts';
import { approvalsCommand } from './commands/approvals.ts';
import { auditCommand, packCommand } from './commands/audit.ts';
import { backupCommands } from './commands/backup.ts';
import { bookCommand } from './commands/book.ts';
import { cashFlowsCommand } from './commands/cash-flows.ts';
import { checkCommand } from './commands/check.ts';
import { deadLettersCommand } from './commands/dead-letters.ts';
import { doctorCommand } from './commands/doctor.ts';
import { feedsCommand } from './commands/feeds.ts';
import { followCommands } from './commands/follow.ts';
import { ingestCommand } from './commands/ingest.ts';
import { learningCommand } from './commands/learning.ts';
import { loadsCommand } from './commands/loads.ts';
import { mappingsCommand } from './commands/mappings.ts';
import { methodologiesCommand } from './commands/methodologies.ts';
import { obligorsCommand } from './commands/obligors.ts';
import { parametersCommand } from './commands/parameters.ts';
import { peersCommand } from './commands/peers.ts';
import { policyCommand } from './commands/policy.ts';
import { ratingCommands } from './commands/rate.ts';
import { reviewsCommand } from './commands/reviews.ts';
import { schemasCommand } from './commands/schemas.ts';
import { scoreCommand } from './commands/score.ts';
import { migrateCommand, serveCommand, startCommand } from './commands/serve.ts';
import { statusCommand } from './commands/status.ts';
import { subjectsCommand } from './commands/subjects.ts';
import { templatesCommand } from './commands/templates.ts';
import { timeZoneCommand } from './commands/time-zone.ts';
import { tokensCommand, usersCommand } from './commands/users.ts';
import { verifyCommand } from './commands/verify.ts';
import { weakestCommand } from './commands/weakest.ts';
import { whatIfCommand } from './commands/what-if.ts';
import { whyCommand } from './commands/why.ts';
import { EXAMPLES } from './examples.ts';
import { EXIT, Refused } from './failure.ts';
import { show, takeOutput, tell } from './print/output.ts';
import { endProgress, nameTask } from './progress/progress.ts';
import { TASKS } from './progress/tasks.ts';

/** The commands, under the headings of `--help`. Each adds itself to the program. */
const COMMANDS: Record<string, readonly ((program: Command) => void)[]> = {
  'Get started:': [startCommand, scoreCommand, methodologiesCommand],
  'Load data:': [
    checkCommand,
    ingestCommand,
    followCommands,
    loadsCommand,
    mappingsCommand,
    obligorsCommand,
    learningCommand,
    schemasCommand,
    templatesCommand,
  ],
  'Watch the book:': [alertsCommand, reviewsCommand, subjectsCommand, acrossFundsCommands],
  'Take rating actions:': [ratingCommands, approvalsCommand, packCommand],
  'Ask why and what if:': [
    whyCommand,
    whatIfCommand,
    weakestCommand,
    peersCommand,
    cashFlowsCommand,
    parametersCommand,
    policyCommand,
  ],
  'Check the record:': [bookCommand, auditCommand, verifyCommand],
  'Manage access and feeds:': [usersCommand, tokensCommand, feedsCommand],
  'Run a deployment:': [
    serveCommand,
    statusCommand,
    doctorCommand,
    timeZoneCommand,
    migrateCommand,
    backupCommands,
    deadLettersCommand,
  ],
};

export function createProgram(): Command {
  const program = new Command('notchwatch')
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride();
  program.showHelpAfterError('Add --help to see how it is used.');
  program.hook('preAction', (_, command) => {
    const names = [command.parent, command].filter((one) => one !== program).map((one) => one?.name());
    nameTask(TASKS[names.join(' ')] ?? 'Working');
  });
  for (const [heading, commands] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading);
    for (const add of commands) add(program);
  }
  for (const command of program.commands) {
    const example = EXAMPLES.find((line) => line.startsWith(`${command.name()} `));
    if (example) command.addHelpText('after', `\nExample:\n  notchwatch ${example}`);
  }
  program.commandsGroup('Help:').helpCommand(true);
  return program;
}

/** Runs one command line, and returns the exit status. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: 'user' }).finally(endProgress);
    return EXIT.success;
  } catch (error) {
    const misused = error instanceof CommanderError;
    if (misused && error.exitCode === 0) return EXIT.success;
    const code = misused ? 'wrong-usage' : error instanceof CodedError ? error.code : 'failed';
    const sentence = describeError(error).replace(/^error: /, '');
    if (!misused && !(error instanceof Refused)) tell(`error: ${sentence}`);
    if (!misused && process.env.LOG_LEVEL === 'debug' && error instanceof Error) tell(error.stack ?? '');
    // The options may be what is wrong, so the flag is looked for among the raw arguments.
    if (args.includes('--json') && takeOutput()) show({ error: sentence, code }, { json: true }, String);
    return code === 'wrong-usage' ? EXIT.usage : EXIT.failure;
  }
}
