import { contributionsTo, type Contributions } from '@notchwatch/analysis';
import { findMethodology, inputsFrom } from '@notchwatch/methodologies';
import { found } from '@notchwatch/runtime';
import { loadEvents, loadRecordedAssessments } from '@notchwatch/store';
import type { Book } from './records.ts';

export interface ContributionsQuestion {
  readonly subjectId: string;
  readonly assessmentId: string;
  /** Of the report. */
  readonly sequence: number;
}

export type ContributionsAnswer = Contributions | { readonly lacks: string };

/** Worked out from the very inputs that a stored assessment recorded, so they add up to its figures. */
export async function contributions(
  { sql }: Book,
  { subjectId, assessmentId, sequence }: ContributionsQuestion,
): Promise<ContributionsAnswer> {
  const [stored] = await loadRecordedAssessments(sql, [assessmentId]);
  const { assessment, inputs } = found(stored, `assessment ${assessmentId}`);
  if (assessment.status !== 'scored')
    return { lacks: `No outcome was indicated. ${assessment.explanation.summary}` };
  if (findMethodology(assessment.methodology)?.version !== assessment.methodologyVersion)
    return { lacks: 'The assessment was made under an earlier version of the methodology.' };
  const events = await loadEvents(sql, inputs);
  return (
    contributionsTo(inputsFrom(subjectId, assessment, events), sequence) ?? {
      lacks:
        'The assessment does not rest on these rows: the report is waiting to be scored, was refused, or is not what the methodology weighs.',
    }
  );
}
