import { describeError, UsageError } from '@notchwatch/runtime/errors';
import { Command, CommanderError } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { alertsCommand } from './commands/alerts.ts';
import { approvalsCommand } from './commands/approvals.ts';
import { auditCommand, packCommand } from './commands/audit.ts';
import { backupCommands } from './commands/backup.ts';
import { bookCommand } from './commands/book.ts';
import { checkCommand } from './commands/check.ts';
import { deadLettersCommand } from './commands/dead-letters.ts';
import { feedsCommand } from './commands/feeds.ts';
import { ingestCommand } from './commands/ingest.ts';
import { mappingsCommand } from './commands/mappings.ts';
import { methodologiesCommand } from './commands/methodologies.ts';
import { obligorsCommand } from './commands/obligors.ts';
import { parametersCommand } from './commands/parameters.ts';
import { ratingCommands } from './commands/rate.ts';
import { reviewsCommand } from './commands/reviews.ts';
import { schemasCommand } from './commands/schemas.ts';
import { scoreCommand } from './commands/score.ts';
import { migrateCommand, serveCommand } from './commands/serve.ts';
import { startCommand } from './commands/start.ts';
import { subjectsCommand } from './commands/subjects.ts';
import { tokensCommand, usersCommand } from './commands/users.ts';
import { verifyCommand } from './commands/verify.ts';
import { weakestCommand } from './commands/weakest.ts';
import { whatIfCommand } from './commands/what-if.ts';
import { whyCommand } from './commands/why.ts';
import { EXIT, Refused } from './failure.ts';
import { tell } from './print/output.ts';

/** Each adds itself to the program. They import servers and databases only when run, so that `score` starts quickly. */
const COMMANDS: readonly ((program: Command) => void)[] = [
  startCommand,
  scoreCommand,
  checkCommand,
  ingestCommand,
  alertsCommand,
  reviewsCommand,
  subjectsCommand,
  ratingCommands,
  approvalsCommand,
  packCommand,
  auditCommand,
  obligorsCommand,
  mappingsCommand,
  whyCommand,
  whatIfCommand,
  weakestCommand,
  bookCommand,
  verifyCommand,
  methodologiesCommand,
  parametersCommand,
  feedsCommand,
  usersCommand,
  tokensCommand,
  serveCommand,
  migrateCommand,
  backupCommands,
  deadLettersCommand,
  schemasCommand,
];

export function createProgram(): Command {
  const program = new Command('notchwatch')
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride();
  program.showHelpAfterError('Add --help to see how it is used.');
  for (const add of COMMANDS) add(program);
  return program;
}

/** Runs one command line, and returns the exit status. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return EXIT.success;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
    if (!(error instanceof Refused)) tell(`error: ${describeError(error)}`);
    if (process.env.LOG_LEVEL === 'debug' && error instanceof Error) tell(error.stack ?? '');
    return error instanceof UsageError ? EXIT.usage : EXIT.failure;
  }
}
