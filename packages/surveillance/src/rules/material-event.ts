import { addDays, compareText, type RecordedEvent } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { Condition } from '../condition.ts';
import { isHeld, type SubjectView } from '../subject-view.ts';

type Report = RecordedEvent<'material-event.reported'>;

const filedOn = ({ data, effectiveDate }: Report) => data.filedOn ?? effectiveDate;

const inFilingOrder = (a: Report, b: Report): number =>
  compareText(filedOn(a), filedOn(b)) ||
  Number(a.data.amendment ?? false) - Number(b.data.amendment ?? false) ||
  compareText(a.data.url ?? '', b.data.url ?? '');

/** The filings of one report date are one alert, which stays until a person closes it. Each further filing reopens it. */
export function materialEvents(view: SubjectView): Condition[] {
  const recent = addDays(view.today, -view.policy.recentRestrictionDays);
  const byDate = groupBy(view.materialEvents.toSorted(inFilingOrder), ({ effectiveDate }) => effectiveDate);
  return [...byDate].flatMap(([date, reports]): Condition[] => {
    const [key, latest] = [`material-event:${date}`, reports.at(-1)];
    if (!latest || (filedOn(latest) < recent && !isHeld(view, key))) return [];
    // An amendment restates the parts that it has. Leaving one out is no good news.
    const matters = reports.reduce<Report['data']['matters']>(
      (earlier, { data }) => [
        ...earlier.filter(({ kind }) => !data.amendment || !data.matters.some((own) => own.kind === kind)),
        ...data.matters,
      ],
      [],
    );
    const { url, amendment } = latest.data;
    const told = [...new Set(matters.map(({ description }) => description))].join('; ');
    const isMinor = reports.every(
      ({ data }) => data.matters.length > 0 && data.matters.every(({ kind }) => kind === 'other'),
    );
    return [
      {
        kind: 'significant-change',
        key,
        severity: isMinor ? 'warning' : 'critical',
        gravity: reports.length,
        summary: `Form N-CR of ${date}${amendment ? ', as amended,' : ''} reports ${told || 'an event that could not be read from it'}. Read the filing, review the rating, and then close this alert.${url ? ` ${url}` : ''}`,
        direction: 'down',
        details: { trigger: 'material-event', date, matters: matters.map(({ kind }) => kind), url },
      },
    ];
  });
}
