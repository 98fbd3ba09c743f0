import type { Break, FigureChange } from '@notchwatch/analysis';
import { formatCell, listOf, percent } from '@notchwatch/methodologies';
import { causeHeading, formatChange, formatEnds } from '@notchwatch/analysis/wording';
import type { DependenceJson, WeakestJson, WhatIfJson, WhyJson } from '@notchwatch/workflow';
import { counted } from './output.ts';
import { indented, table } from './table.ts';

type Piece = string | false | undefined | null;
export const paragraphs = (...pieces: Piece[]): string => pieces.filter(Boolean).join('\n\n');
export const lines = (...pieces: Piece[]): string => pieces.filter(Boolean).join('\n');
export const titled = (title: string, body: string): string => `${title}\n${indented(body)}`;

const withTranche = (name: string, trancheId: string): string => (trancheId ? `${name} ${trancheId}` : name);
const tranchePrefix = (trancheId: string): string => (trancheId ? `Tranche ${trancheId}: ` : '');
const moveText = ({ before, after }: { before: string | null; after: string | null }): string =>
  before === after
    ? `stays ${before ?? 'without an outcome'}`
    : `${before ?? 'no outcome'} to ${after ?? 'no outcome'}`;

export const failuresText = ({ failures }: Pick<WhatIfJson, 'failures'>): Piece =>
  failures.length > 0 &&
  titled('Could not be run', failures.map(({ subjectId, cause }) => `${subjectId}: ${cause}`).join('\n'));

function figuresTable(figures: readonly FigureChange[]): string {
  const causes = [...new Set(figures.flatMap(({ parts }) => Object.keys(parts)))];
  const change = (heading: string, valueOf: (figure: FigureChange) => number | undefined) => ({
    heading,
    cell: (figure: FigureChange) =>
      valueOf(figure) ? formatChange(valueOf(figure) ?? 0, figure.unit) : null,
    right: true,
  });
  return table(figures, [
    { heading: 'Figure', cell: ({ label, trancheId }) => (trancheId ? `${trancheId}: ${label}` : label) },
    { heading: 'Before', cell: (figure) => formatEnds(figure)[0], right: true },
    { heading: 'After', cell: (figure) => formatEnds(figure)[1], right: true },
    ...causes.map((cause) => change(causeHeading(cause), ({ parts }) => parts[cause])),
    ...(figures.some(({ interaction }) => interaction)
      ? [change('Interaction', ({ interaction }) => interaction)]
      : []),
  ]);
}

export function whyText({ subjectId, from, to, outcomes, figures, lead, obligors }: WhyJson): string {
  const either = (before: string, after: string) => (before === after ? after : `${before} to ${after}`);
  return paragraphs(
    lines(
      `${subjectId}, from ${from.date} (assessment ${from.assessmentId}) to ${to.date} (assessment ${to.assessmentId})`,
      ...outcomes.map(
        (item) => `${tranchePrefix(item.trancheId) || 'Outcome '}${moveText(item)}. ${item.sentence}`,
      ),
    ),
    figures.length > 0 && figuresTable(figures),
    lead &&
      obligors.length > 0 &&
      titled(
        `Obligors, by their effect on: ${lead.label}`,
        table(obligors, [
          { heading: 'Obligor', cell: ({ name }) => name },
          { heading: 'Through', cell: ({ cause }) => causeHeading(cause).toLowerCase() },
          {
            heading: 'Rating',
            cell: ({ ratingBefore, ratingAfter, cause }) =>
              cause === 'holdings'
                ? (ratingAfter ?? ratingBefore ?? 'unrated')
                : either(ratingBefore ?? 'unrated', ratingAfter ?? 'unrated'),
          },
          {
            heading: 'Share',
            cell: ({ shareBefore, shareAfter }) => either(percent(shareBefore), percent(shareAfter)),
          },
          { heading: 'Effect', cell: ({ effect }) => formatChange(effect, lead.unit), right: true },
        ]),
      ),
  );
}

export function outcomesTable(subjects: WhatIfJson['subjects'], unchangedToo: boolean): Piece {
  const rows = subjects.flatMap(({ subjectId, outcomes, missing }) =>
    outcomes
      .filter(({ before, after }) => unchangedToo || before !== after)
      .map((item) => ({ subjectId, missing, ...item })),
  );
  return (
    rows.length > 0 &&
    table(rows, [
      { heading: 'Subject', cell: ({ subjectId, trancheId }) => withTranche(subjectId, trancheId) },
      { heading: 'Now', cell: ({ before }) => before },
      { heading: 'Then', cell: ({ after }) => after },
      { heading: 'Why', cell: ({ sentence, missing }) => missing?.join(' ') ?? sentence },
    ])
  );
}

export function whatIfText(answer: WhatIfJson, unchangedToo: boolean): string {
  const { subjects, causes } = answer;
  const changed = subjects.filter((subject) => subject.changed).length;
  const [only] = subjects.length === 1 ? subjects : [];
  return paragraphs(
    lines(
      `It reaches ${counted(subjects.length, 'subject')}, and changes the outcome of ${changed}. Nothing was stored.`,
      ...causes
        .filter(({ reached }) => reached === 0)
        .map(({ words }) => `No subject is reached by ${words}.`),
    ),
    outcomesTable(subjects, unchangedToo || only !== undefined),
    only && only.figures.length > 0 && figuresTable(only.figures),
    failuresText(answer),
  );
}

const movesText = (outcomes: Break['outcomes']): string =>
  outcomes.map((item) => `${item.trancheId ? `tranche ${item.trancheId} ` : ''}${moveText(item)}`).join(', ');
const notchesText = (notches: number): string => `${notches} ${notches === 1 ? 'notch' : 'notches'}`;
const unsearchedText = (count: number): string =>
  `The search stopped before the ${counted(count, 'smallest obligor')}.`;

function restorationText({ target, sales, share, outcome }: NonNullable<WeakestJson['restoration']>): string {
  if (sales.length === 0) return `No sales of up to half the fund were found that restore ${target}.`;
  return titled(
    `Selling ${percent(share)} of the fund into cash rescores to ${outcome}`,
    table(sales, [
      { heading: 'Line', cell: ({ line }) => line, right: true },
      { heading: 'Issuer', cell: ({ issuer }) => issuer },
      { heading: 'Security', cell: ({ securityId }) => securityId },
      { heading: 'Rating', cell: ({ rating }) => rating },
      { heading: 'Matures', cell: ({ maturityDate }) => maturityDate },
      // Rounded up, so that selling what is printed is enough.
      {
        heading: 'Sell',
        cell: ({ amount, held }) => (amount === held ? 'all' : formatCell(Math.ceil(amount), 'amount')),
        right: true,
      },
      { heading: 'Held', cell: ({ held }) => formatCell(held, 'amount'), right: true },
    ]),
  );
}

export function weakestText(answer: WeakestJson): string {
  const { subjectId, status, outcome, missing, smallest, unsearched, restoration, monthEnds } = answer;
  if (status !== 'scored')
    return `${subjectId} has no outcome to break (${status}). ${missing?.join(' ') ?? ''}`;
  const breaking = smallest
    ? `Smallest downgrade that changes it: ${smallest.name} (${smallest.rating ?? 'unrated'}${smallest.share > 0 ? `, ${percent(smallest.share)} of scored assets` : ''}) by ${notchesText(smallest.notches)}, ${movesText(smallest.outcomes)}.`
    : "No one obligor's downgrade changes it.";
  return paragraphs(
    lines(`${subjectId}: ${outcome ?? 'no outcome'}`, breaking, unsearched > 0 && unsearchedText(unsearched)),
    restoration && restorationText(restoration),
    monthEnds.length > 0 &&
      titled(
        'If nothing is traded',
        table(monthEnds, [
          { heading: 'Month-end', cell: ({ date }) => date },
          { heading: 'Outcome', cell: (month) => month.outcome },
          { heading: 'Matured', cell: ({ maturedShare }) => percent(maturedShare, 0), right: true },
          { heading: 'Summary', cell: ({ summary }) => summary },
        ]),
      ),
  );
}

const SUBJECTS_NAMED = 4;

export function dependenceText(answer: DependenceJson): string {
  const { notches, obligors, subjects } = answer;
  const breakable = subjects.flatMap(({ subjectId, smallest }) =>
    smallest ? [{ subjectId, ...smallest }] : [],
  );
  return paragraphs(
    obligors.length === 0
      ? `No one obligor's downgrade by ${notchesText(notches)} changes an outcome.`
      : titled(
          `Ratings that one obligor's downgrade by ${notchesText(notches)} would change`,
          table(obligors, [
            { heading: 'Obligor', cell: ({ name }) => name },
            { heading: 'Ratings', cell: ({ ratings }) => ratings, right: true },
            { heading: 'Exposed', cell: ({ subjectsExposed }) => subjectsExposed, right: true },
            {
              heading: 'Subjects',
              cell: (obligor) =>
                listOf(
                  obligor.subjects.map(({ subjectId }) => subjectId),
                  SUBJECTS_NAMED,
                ),
            },
          ]),
        ),
    breakable.length > 0 &&
      titled(
        `Each subject's smallest downgrade, where ${notchesText(notches)} or fewer will do`,
        table(breakable, [
          { heading: 'Subject', cell: ({ subjectId }) => subjectId },
          { heading: 'Obligor', cell: ({ name }) => name },
          { heading: 'Notches', cell: (found) => found.notches, right: true },
          { heading: 'Outcome', cell: ({ outcomes }) => movesText(outcomes) },
        ]),
      ),
    subjects
      .flatMap(({ subjectId, unsearched }) =>
        unsearched > 0 ? `${subjectId}: ${unsearchedText(unsearched)}` : [],
      )
      .join('\n'),
    failuresText(answer),
  );
}
