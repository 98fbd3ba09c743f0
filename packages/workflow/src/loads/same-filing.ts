import type { EventOf, Problem, RecordedEvent } from '@notchwatch/events';
import { isCopyOf, type FilingFacts, type Reading } from '@notchwatch/readers';
import * as store from '@notchwatch/store';
import type { Rows } from './rows.ts';

type Report = EventOf<'holdings.reported'>;
type Rival = RecordedEvent<'holdings.reported'> & { readonly source: string };

/** A data set's entry takes the content of its own filing, which may say more. */
function withFullerContent(report: Report, filing: FilingFacts, accession: string, rivals: readonly Rival[]) {
  const revisions = [report.revision ?? 0, filing.signedRevision ?? 0];
  // EDGAR names a full submission by its accession number.
  const own = rivals.findLast(
    ({ source, revision = 0, data }) =>
      revisions.includes(revision) && (source.endsWith(`${accession}.txt`) || isCopyOf(report.data, data)),
  );
  return own && { ...report, data: own.data };
}

/** An amendment's XML has no filing date, and takes the rank of a copy that had one. */
function withFiledRevision(report: Report, rivals: readonly Rival[]) {
  const copy = rivals.findLast(
    ({ revision = 0, data }) => revision > (report.revision ?? 0) && isCopyOf(data, report.data),
  );
  return copy && { ...report, revision: copy.revision };
}

const rankedBySignature = (file: string, { source }: Rival): Problem => ({
  severity: 'warning',
  code: 'doubtful',
  file,
  message: `amends the same report as ${source}, and has no filing date, so it is ranked by its signature date; if that is out of date, load EDGAR's full-submission text of each`,
});

/**
 * One filing may come as its XML, as EDGAR's full submission and in the data set. Returns the function that gives each
 * reading of a load the fullest content and the filing date's rank, whichever came first. Where an event is
 * `changed`, the reading's events have all their rows.
 */
export function openSameFilings(sql: store.Sql) {
  const inLoad = new Set<string>();
  return async (reading: Reading, rows: Rows): Promise<{ reading: Reading; changed: boolean }> => {
    const { filing, events, file } = reading;
    const given = events.find((event) => event.type === 'holdings.reported');
    const unchanged = { reading, changed: false };
    if (!filing || !given) return unchanged;
    inLoad.add(file);
    const isUndated = given.revision !== undefined && !filing.filedOn;
    if (!filing.inDataSet && !isUndated) return unchanged;
    const rivals = await store.loadHoldingsReports(sql, given.data.subjectId, given.effectiveDate);
    if (rivals.length === 0) return unchanged;

    const report = await rows.whole(given);
    const matched = filing.inDataSet
      ? withFullerContent(report, filing, filing.inDataSet, rivals)
      : withFiledRevision(report, rivals);
    if (matched)
      return {
        reading: { ...reading, events: events.map((one) => (one === given ? matched : one)) },
        changed: true,
      };
    const other = rivals.findLast(
      ({ source, revision = 0, data }) => revision > 0 && inLoad.has(source) && !isCopyOf(data, report.data),
    );
    if (filing.inDataSet || !other) return unchanged;
    return {
      reading: { ...reading, problems: [...reading.problems, rankedBySignature(file, other)] },
      changed: false,
    };
  };
}
