import { describeProblem, field } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import { z } from 'zod';
import type { Api, ApiContext } from '../../context.ts';
import { HttpError } from '../../errors.ts';
import { flag } from '../../fields.ts';
import { adoptionsOf, methodologyNamed, SHIPPED_VERSION } from './answers/parameters.ts';
import { adoptionAnswer, adoptionBody, adoptionSchema, comparisonAnswer, comparisonBody } from './schemas.ts';
import type { Ask } from './threads.ts';

const params = z.object({ methodology: field.identifier });

export function parameterRoutes(api: Api, { database, clock, ingestion }: ApiContext, ask: Ask): void {
  api.post(
    '/methodologies/:methodology/comparison',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Run candidate parameters beside the live ones, and store nothing',
        params,
        body: comparisonBody,
        response: { 200: comparisonAnswer },
      },
    },
    ({ params: { methodology }, body }, reply) => ask('comparison', { methodology, ...body }, reply),
  );

  api.get(
    '/methodologies/:methodology/parameters',
    {
      config: { access: 'read' },
      schema: {
        summary: 'The parameter sets that have been adopted, oldest first',
        params,
        response: { 200: z.array(adoptionSchema) },
      },
    },
    async ({ params: { methodology } }) => {
      const { all, live } = await adoptionsOf(database, methodologyNamed(methodology).id, todayOn(clock));
      return all.map((event) => ({
        ...event.data,
        effectiveDate: event.effectiveDate,
        live: event === live,
      }));
    },
  );

  api.post(
    '/methodologies/:methodology/parameters',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Adopt a parameter set',
        description:
          'Subjects are rescored in the background, and each rating whose outcome changes gets a review that is due in six months.',
        params,
        querystring: z.object({ wait: flag }),
        body: adoptionBody,
        response: { 200: adoptionAnswer },
      },
    },
    async ({ params: { methodology }, query, body, caller }) => {
      const today = todayOn(clock);
      const { effectiveDate = today, ...adoption } = body;
      const { version, overrides } = adoption;
      if (effectiveDate < today)
        throw new HttpError(
          422,
          'Parameters cannot be adopted for the past, since old assessments keep their version.',
        );
      const { all } = await adoptionsOf(database, methodologyNamed(methodology, overrides).id, today);
      if (version === SHIPPED_VERSION || all.some(({ data }) => data.version === version))
        throw new HttpError(
          409,
          `${methodology} already has a version "${version}". Give this one another name.`,
        );

      const revision = all.findLast((event) => event.effectiveDate === effectiveDate)?.revision;
      const event = {
        type: 'parameters.adopted',
        effectiveDate,
        revision,
        data: { methodology, ...adoption },
      };
      const { accepted, files, traceId, subjects } = await ingestion.events([event], 'parameter adoption', {
        ...query,
        sender: caller,
      });
      if (!accepted)
        throw new HttpError(422, files.flatMap(({ problems }) => problems.map(describeProblem)).join('; '));
      return {
        ...adoption,
        effectiveDate,
        live: effectiveDate === today,
        traceId,
        rescoring: subjects.length,
      };
    },
  );
}
