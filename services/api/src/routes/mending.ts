import * as workflow from '@notchwatch/workflow';
import type { z } from 'zod';
import type { Routes } from '../context.ts';
import { routesOn, subjectParams } from '../route.ts';

type UseCase<Body> = (
  context: workflow.Context,
  actor: string,
  subjectId: string,
  body: Body,
) => Promise<workflow.MendJson>;

export const mendingRoutes: Routes = (api, context) => {
  const { act } = routesOn(api);
  const mend = <Body>(path: string, summary: string, body: z.ZodType<Body>, useCase: UseCase<Body>) =>
    act(`POST /subjects/:subjectId/${path}`, summary)
      .takes({ params: subjectParams, body: body.safeParse({}).success ? body.nullish() : body })
      .answers(workflow.mendResult, ({ caller, params, body: given }) =>
        useCase(context, caller.name, params.subjectId, body.parse(given ?? {})),
      );

  const { mendBody } = workflow;
  mend('rename', "Change a subject's name, its id or both", workflow.renameBody, workflow.renameSubject);
  mend('rename-back', "Reverse a subject's last rename", mendBody, workflow.renameSubjectBack);
  mend('merge', "Make a subject's facts count for another", workflow.mergeBody, workflow.mergeSubject);
  mend('unmerge', 'Make a merged id a subject again', mendBody, workflow.unmergeSubject);
  mend('archive', 'Take a subject out of the book', workflow.archiveBody, workflow.archiveSubject);
  mend('unarchive', 'Put an archived subject back', mendBody, workflow.unarchiveSubject);
  mend(
    'reports/combine',
    'Add the reports of one date together',
    workflow.combineBody,
    workflow.combineReports,
  );
  mend(
    'reports/confirm',
    'Confirm that a much smaller report is whole',
    workflow.confirmBody,
    workflow.confirmReport,
  );
};
