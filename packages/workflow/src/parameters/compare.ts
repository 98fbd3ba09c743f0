import { byEffect, canonicalJson, isEvent, methodologyKey, type IsoDate } from '@notchwatch/events';
import { migrationTable } from '@notchwatch/analysis';
import { checkOverrides, findMethodology, type Methodology, type Overrides } from '@notchwatch/methodologies';
import { CodedError, found } from '@notchwatch/runtime';
import { loadShared, type Sql } from '@notchwatch/store';
import type { Book } from '../questions/records.ts';
import type { ComparisonJson } from '../questions/schemas.ts';
import { whatIf } from '../questions/what-if.ts';

export const SHIPPED_VERSION = 'default';

export function methodologyNamed(id: string, overrides: Overrides = {}): Methodology {
  const methodology = found(findMethodology(id), `methodology ${id}`);
  const problems = checkOverrides(methodology.parameters, overrides);
  if (problems.length > 0)
    throw new CodedError(
      'value-refused',
      problems.map(({ column, message }) => (column ? `${column}: ${message}` : message)).join('; '),
    );
  return methodology;
}

/** Every set of parameters that has been adopted, oldest first, and the one in force. */
export async function adoptionsOf(sql: Sql, methodology: string, today: IsoDate) {
  const { events } = await loadShared(sql, [methodologyKey(methodology)]);
  const all = events.filter(isEvent('parameters.adopted')).sort(byEffect);
  return { all, live: all.findLast(({ effectiveDate }) => effectiveDate <= today) };
}

/** Runs every subject under the candidate parameters beside the live ones. It is a what-if on their adoption. */
export async function comparison(
  book: Book,
  question: { readonly methodology: string; readonly overrides: Overrides },
): Promise<ComparisonJson> {
  const { overrides } = question;
  const { id, parameters, scale } = methodologyNamed(question.methodology, overrides);
  const { live } = await adoptionsOf(book.sql, id, book.today);
  const candidate = {
    type: 'parameters.adopted',
    effectiveDate: book.today,
    revision: (live?.revision ?? 0) + 1,
    data: { methodology: id, version: 'candidate', overrides },
  };
  const { subjects, failures } = await whatIf(book, { events: [candidate], steps: [], detail: false });
  const differences = Object.entries(parameters)
    .map(([name, { value }]) => {
      const under = (set: Overrides = {}) => (Object.hasOwn(set, name) ? set[name] : value);
      return { name, live: under(live?.data.overrides), candidate: under(overrides) };
    })
    .filter((values) => canonicalJson(values.live) !== canonicalJson(values.candidate));
  return {
    methodology: id,
    liveVersion: live?.data.version ?? SHIPPED_VERSION,
    differences,
    migration: migrationTable(subjects, scale),
    subjects: subjects.filter(({ changed }) => changed),
    failures,
  };
}
