import { addDays } from '@notchwatch/events';
import type { Condition } from '../condition.ts';
import { isHeld, type SubjectView } from '../subject-view.ts';

const keyOf = (accession: string): string => `source:refused:${accession}`;
const isNCr = (form: string): boolean => form.startsWith('N-CR');

/** A filing would be missed, or has been. */
export function failingSource(view: SubjectView): Condition[] {
  const { failing, refused = [] } = view.source ?? {};
  const recent = addDays(view.today, -view.policy.recentRestrictionDays);
  // No later filing makes an N-CR good, so an old one in the back history would otherwise be news for ever.
  const news = refused.filter(
    ({ form, filedOn, accession }) => !isNCr(form) || filedOn >= recent || isHeld(view, keyOf(accession)),
  );
  const conditions = news.map(({ accession, form, filedOn, error, url }): Condition => ({
    kind: 'data-quality',
    key: keyOf(accession),
    severity: isNCr(form) ? 'critical' : 'warning',
    gravity: 1,
    summary: `The ${form} filed on ${filedOn} could not be read, so what it reports is not counted: ${error}. ${url}`,
    details: { trigger: 'filing-refused', form, filedOn, url },
  }));
  if (!failing) return conditions;
  const { since, cause } = failing;
  return [
    ...conditions,
    {
      kind: 'data-quality',
      key: 'source:failing',
      severity: 'warning',
      gravity: 1,
      summary: `Its filings have not been kept up to date from EDGAR since ${since}, so a new one would be missed. ${cause}`,
      groupKey: 'feed:edgar',
      details: { trigger: 'source-failing', since, group: 'Filings from EDGAR' },
    },
  ];
}
