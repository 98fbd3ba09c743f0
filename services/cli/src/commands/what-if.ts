import { field, holding, INSTRUMENT_TYPES } from '@notchwatch/events';
import type { StepInput } from '@notchwatch/analysis';
import { parseRating } from '@notchwatch/ratings';
import { UsageError } from '@notchwatch/runtime/errors';
import type { WhatIfBody, WhatIfJson } from '@notchwatch/workflow';
import { InvalidArgumentError, type Command } from 'commander';
import { z } from 'zod';
import { showAnswer } from '../listing.ts';
import {
  parsedBy,
  readSettings,
  repeated,
  withReadOptions,
  withStateOptions,
  type ReadFlags,
  type StateFlags,
} from '../options.ts';
import { whatIfText } from '../print/analysis.ts';
import { assessmentText } from '../print/assessment.ts';
import { readEvents } from '../read-locally.ts';

type Trade = Required<Extract<StepInput, { kind: 'trade' }>>;

interface Flags extends ReadFlags, StateFlags {
  readonly downgrade?: string[];
  readonly family?: string[];
  readonly country?: string[];
  readonly industry?: string[];
  readonly resolveMonitors?: boolean;
  readonly notches?: number;
  readonly redeem?: number;
  readonly proRata?: boolean;
  readonly raiseDefaults?: number;
  readonly cutRents?: number;
  readonly sell?: Trade['sell'];
  readonly buy?: Trade['buy'];
  readonly steps?: string;
  readonly all?: boolean;
  readonly explain?: boolean;
}

function asShare(text: string): number {
  const share = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (share > 0 && share < 1) return share;
  throw new InvalidArgumentError('must be above 0 and below 100%, written as 20% or 0.2.');
}

const NOTCHES = 'must be a whole number from -20 to 20, and not 0';
const asNotches = parsedBy(
  z.coerce.number(NOTCHES).int(NOTCHES).min(-20, NOTCHES).max(20, NOTCHES).refine(Boolean, NOTCHES),
);
const MULTIPLE = 'must be a number above 0 and up to 100, such as 1.5';
const asMultiple = parsedBy(z.coerce.number(MULTIPLE).gt(0, MULTIPLE).max(100, MULTIPLE));
const AMOUNT = 'the amount must be a plain number above 0, such as 2500000 or 2.5e6';
const asAmount = parsedBy(z.coerce.number(AMOUNT).gt(0, AMOUNT));

/** A name may hold commas, so it is all that comes before the last equals sign. */
function nameAndRest(text: string): [string, string | undefined] {
  const at = text.lastIndexOf('=');
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}

function addSale(text: string, earlier: Trade['sell'] = []): Trade['sell'] {
  const [issuer, amount] = nameAndRest(text);
  return [...earlier, { issuer, amount: amount === undefined ? undefined : asAmount(amount) }];
}

function addPurchase(text: string, earlier: Trade['buy'] = []): Trade['buy'] {
  const [issuer, rest = ''] = nameAndRest(text);
  const [amount = '', maturityDate, rating, type] = rest.split(',').map((part) => part.trim());
  if (!field.isoDate.safeParse(maturityDate).success)
    throw new InvalidArgumentError(
      'must be ISSUER=AMOUNT,MATURITY[,RATING[,TYPE]], such as "Alder Bank=5000000,2027-06-30,AA-".',
    );
  if (rating && parseRating(rating).status !== 'rated')
    throw new InvalidArgumentError(`"${rating}" is not a rating.`);
  const { data: instrumentType } = holding.shape.instrumentType.safeParse(type || 'bond');
  if (!instrumentType)
    throw new InvalidArgumentError(`the type must be one of ${INSTRUMENT_TYPES.join(', ')}.`);
  return [
    ...earlier,
    {
      issuer,
      instrumentType,
      marketValue: asAmount(amount),
      maturityDate,
      ratings: rating ? [{ rating }] : undefined,
    },
  ];
}

function stepsOf(flags: Flags): StepInput[] {
  const { notches, redeem, raiseDefaults, cutRents, sell, buy } = flags;
  const named = {
    obligor: flags.downgrade,
    family: flags.family,
    country: flags.country,
    industry: flags.industry,
  };
  const steps: StepInput[] = (['obligor', 'family', 'country', 'industry'] as const).flatMap((scope) =>
    (named[scope] ?? []).map((name) => ({ kind: 'downgrade' as const, scope, name, notches })),
  );
  if (flags.resolveMonitors) steps.push({ kind: 'resolve-monitors', notches });
  if (notches && steps.length === 0) throw new UsageError('--notches needs something to downgrade.');
  if (flags.proRata && !redeem) throw new UsageError('--pro-rata needs --redeem.');
  if ((sell ?? buy) && !flags.subject)
    throw new UsageError('A trade needs the fund that makes it: give --subject.');
  // First, so that a downgrade reaches what the trade has bought.
  if (sell ?? buy) steps.unshift({ kind: 'trade', sell, buy });
  if (redeem)
    steps.push({ kind: 'redeem', share: redeem, paidFrom: flags.proRata ? 'pro-rata' : 'shortest' });
  if (raiseDefaults) steps.push({ kind: 'raise-defaults', multiplier: raiseDefaults });
  if (cutRents) steps.push({ kind: 'cut-rents', share: cutRents });
  return steps;
}

async function whatIf(paths: string[], flags: Flags): Promise<void> {
  const steps = stepsOf(flags);
  if (flags.steps) {
    const { stepSchema } = await import('@notchwatch/analysis');
    steps.push(...(await readSettings(flags.steps, z.array(stepSchema))));
  }
  if (steps.length + paths.length === 0)
    throw new UsageError('Say what to suppose: give a file of events, or an option such as --downgrade.');
  const body: WhatIfBody = {
    subjectId: flags.subject,
    events: paths.length > 0 ? (await readEvents(paths, flags)).events : [],
    steps,
    detail: flags.explain,
  };
  await showAnswer<WhatIfJson>(flags, ['POST', '/what-if', body], (answer) =>
    [
      whatIfText(answer, flags.all ?? false),
      ...answer.subjects.flatMap(({ assessment }) => (assessment ? assessmentText(assessment, true) : [])),
    ].join('\n\n'),
  );
}

export function whatIfCommand(program: Command): void {
  const command = program
    .command('what-if')
    .description('Try hypothetical events on the book, or with --subject on one subject, and store nothing')
    .argument('[files...]', 'anything that ingest reads')
    .option('--downgrade <obligor>', 'downgrade an obligor; may be repeated, as may the next three', repeated)
    .option('--family <obligor>', "downgrade an obligor's whole corporate family", repeated)
    .option('--country <name>', 'downgrade a sovereign and every obligor in its country', repeated)
    .option('--industry <name>', 'downgrade every obligor in an industry', repeated)
    .option('--resolve-monitors', 'downgrade every obligor that is on negative Monitor')
    .option('--notches <n>', 'by how much; a negative number upgrades (default: 1)', asNotches)
    .option('--redeem <share>', 'redeem a share of a fund, paid from its shortest holdings', asShare)
    .option('--pro-rata', 'pay the redemption from all holdings alike')
    .option('--raise-defaults <multiple>', "multiply a pool's future defaults", asMultiple)
    .option('--cut-rents <share>', "cut a REIT's rents", asShare)
    .option('--sell <name[=amount]>', 'sell an issuer or a security into cash; may be repeated', addSale)
    .option('--buy <issuer=amount,maturity[,rating[,type]]>', 'buy from cash; may be repeated', addPurchase)
    .option('--steps <file>', 'a list of steps as the API takes them, in JSON or YAML')
    .option('--all', 'also list the subjects whose outcome stays')
    .option('--explain', 'print each resulting assessment in full');
  withStateOptions(withReadOptions(command)).action(whatIf);
}
