import { describeProblem } from '@notchwatch/events';
import { CodedError, todayOn } from '@notchwatch/runtime';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { IngestingContext, SentBy } from '../loads/ingestion.ts';
import { adoptionBody, type AdoptedJson, type AdoptionJson } from '../questions/schemas.ts';
import { adoptionsOf, methodologyNamed, SHIPPED_VERSION } from './compare.ts';

/** Oldest first. */
export async function listAdoptions(
  { database, clock }: Context,
  methodology: string,
): Promise<AdoptionJson[]> {
  const { all, live } = await adoptionsOf(database, methodologyNamed(methodology).id, todayOn(clock));
  return all.map((event) => ({ ...event.data, effectiveDate: event.effectiveDate, live: event === live }));
}

/** Puts a parameter set in force from a date. With `wait`, it returns once the subjects are rescored. */
export async function adoptParameters(
  { database, clock, ingestion }: IngestingContext,
  methodology: string,
  body: z.infer<typeof adoptionBody>,
  mode: SentBy,
): Promise<AdoptedJson> {
  const today = todayOn(clock);
  const { effectiveDate = today, ...adoption } = body;
  const { version, overrides } = adoption;
  if (effectiveDate < today)
    throw new CodedError(
      'value-refused',
      'Parameters cannot be adopted for the past, since old assessments keep their version.',
    );
  const { all } = await adoptionsOf(database, methodologyNamed(methodology, overrides).id, today);
  if (version === SHIPPED_VERSION || all.some(({ data }) => data.version === version))
    throw new CodedError(
      'name-taken',
      `${methodology} already has a version "${version}". Give this one another name.`,
    );

  const revision = all.findLast((event) => event.effectiveDate === effectiveDate)?.revision;

  const event = { type: 'parameters.adopted', effectiveDate, revision, data: { methodology, ...adoption } };
  const { accepted, files, traceId, subjects } = await ingestion.events([event], 'parameter adoption', mode);
  if (!accepted)
    throw new CodedError(
      'input-refused',
      files.flatMap(({ problems }) => problems.map(describeProblem)).join('; '),
    );
  return { ...adoption, effectiveDate, live: effectiveDate === today, traceId, rescoring: subjects.length };
}
