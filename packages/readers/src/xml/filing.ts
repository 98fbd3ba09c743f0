import type { HoldingsReport, IsoDate } from '@notchwatch/events';
import { figure, listSome, Refusal, type Findings } from '../findings.ts';
import { doubtsAboutPrices, type Doubt } from '../holdings/doubts.ts';
import type { FilingFacts } from '../reading.ts';
import { BuiltEvent } from '../validate.ts';

export interface Submission extends Omit<FilingFacts, 'signedRevision'> {
  readonly type: string | undefined;
  readonly signed: IsoDate | undefined;
}

/** What the SEC's fund forms have in common. */
export interface Filing {
  readonly date: IsoDate | undefined;
  readonly report: Omit<HoldingsReport, 'subjectId' | 'doubts'> & { readonly subjectId: string | undefined };
  /** The line of each holding that is a position in the form's schedule. */
  readonly lines: readonly number[];
  /** The warnings of the checks that failed. */
  readonly disagreements: readonly (string | undefined)[];
  readonly submission: Submission;
  readonly doubts?: readonly Doubt[];
}

/**
 * An amendment outranks the original, and one filed later outranks it in turn. A filer may leave an old signature date
 * in place, so that counts only where the filing date is not known.
 */
export function revisionOf({ type, filedOn, signed }: Submission): number | undefined {
  return type?.endsWith('/A') ? Number((filedOn ?? signed)?.replaceAll('-', '') ?? 1) : undefined;
}

export function emitFiling(
  { date, report, lines, disagreements, submission, doubts: others = [] }: Filing,
  findings: Findings,
): void {
  if (findings.hasErrors) return;
  if (!report.subjectId)
    throw new Refusal('missing-column', 'names no series; name the fund with --subject ID', {
      column: 'seriesId',
    });
  if (!date) throw new Refusal('missing-column', 'has no report date; give it with --as-of YYYY-MM-DD');
  if (lines.length === 0 && !report.final) {
    const size = report.netAssets ? `, yet its net assets are ${figure(report.netAssets)}` : '';
    throw new Refusal(
      'no-data',
      `lists no holdings and is not a final filing${size}; the last portfolio stays in force`,
    );
  }
  if (lines.length === 0)
    findings.warn('is a final filing with no holdings, so the fund is reported as closed');

  const doubts: Doubt[] = disagreements.flatMap((message) =>
    message ? [{ code: 'totals-differ', message }] : [],
  );
  for (const doubt of others) {
    findings.warn(doubt.message);
    doubts.push(doubt);
  }
  for (const { code, message, positions } of doubtsAboutPrices(report.holdings)) {
    const rows = positions.flatMap((position) => lines[position] ?? []);
    findings.warn(`${message} (lines ${listSome(rows)})`, { row: rows[0] });
    doubts.push({ code, message });
  }
  const data = {
    ...report,
    subjectId: report.subjectId,
    holdings: lines.length > 0 ? report.holdings : [],
    doubts: doubts.length > 0 ? doubts : undefined,
  };
  const { filedOn, inDataSet } = submission;
  findings.filing = { filedOn, inDataSet, signedRevision: revisionOf({ ...submission, filedOn: undefined }) };
  findings.emit(
    new BuiltEvent({
      type: 'holdings.reported',
      effectiveDate: date,
      revision: revisionOf(submission),
      data,
    }),
    undefined,
    (path) => ({
      row: lines[Number(/holdings\[(\d+)\]/.exec(path)?.[1])],
    }),
  );
}
