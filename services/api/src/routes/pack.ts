import { addMonths } from '@notchwatch/events';
import { historyPointSchema } from '@notchwatch/methodologies';
import { todayOn } from '@notchwatch/runtime';
import { auditHead, loadAssessment } from '@notchwatch/store';
import { ACTION_EVENTS, html } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { ApiContext, Routes } from '../context.ts';
import { found } from '../errors.ts';
import { flag, subjectParams } from '../fields.ts';
import { reviewPack, type Pack } from '../pack/review-pack.ts';
import { PACK_STYLE } from '../pack/style.ts';
import { alertJson, WITH_SUBJECT } from '../workflow/alert-json.ts';
import { auditRowJson } from '../workflow/audit-json.ts';
import { ratingActionJson } from './rating-actions.ts';
import { REVIEWED_SUBJECT, reviewJson } from './reviews.ts';
import { subjectJson } from './subjects.ts';

async function loadPack({ database, clock }: ApiContext, subjectId: string, madeBy: string): Promise<Pack> {
  const { prisma } = database;
  const today = todayOn(clock);
  const row = found(await prisma.subject.findUnique({ where: { id: subjectId } }), `subject ${subjectId}`);
  const recent = { updatedAt: { gte: new Date(addMonths(today, -12)) } };
  const [stored, reviews, alerts, entries, trail] = await Promise.all([
    row.assessmentId === null ? undefined : loadAssessment(database, row.assessmentId),
    prisma.review.findMany({
      where: { subjectId, status: 'open' },
      include: REVIEWED_SUBJECT,
      orderBy: { dueDate: 'asc' },
    }),
    prisma.alert.findMany({
      where: { subjectId, OR: [{ holding: { not: null } }, recent] },
      include: WITH_SUBJECT,
      orderBy: { id: 'desc' },
    }),
    prisma.auditEntry.findMany({
      where: { subjectId, type: { not: 'alert.updated' } },
      orderBy: { position: 'asc' },
    }),
    auditHead(database),
  ]);
  const told = entries.map(auditRowJson);
  return {
    subject: subjectJson(row, alerts.filter(({ status }) => status !== 'resolved').length),
    assessment: stored?.assessment,
    history: z.array(historyPointSchema).parse(row.history),
    reviews: reviews.map((review) => reviewJson(review, today)),
    alerts: alerts.map(alertJson),
    notes: told.filter(({ alertId, note }) => alertId && note),
    actions: told
      .filter(({ type }) => ACTION_EVENTS.some((action) => action === type))
      .map(ratingActionJson)
      .reverse(),
    madeBy,
    today,
    trail,
  };
}

const LINKED = html`<link rel="stylesheet" href="../../pack.css" />`;
// prettier-ignore
const EMBEDDED = html`<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'" /><style>${PACK_STYLE}</style>`;

export const packRoutes: Routes = (api, context) => {
  api.get(
    '/subjects/:subjectId/pack',
    {
      config: { access: 'read' },
      schema: {
        summary: "A subject's review pack, as a page to print",
        params: subjectParams,
        querystring: z.object({ download: flag.describe('as a file that needs nothing else') }),
        produces: ['text/html'],
      },
    },
    async ({ caller, params: { subjectId }, query: { download } }, reply) => {
      const pack = await loadPack(context, subjectId, caller.name);
      if (download)
        reply.header(
          'content-disposition',
          `attachment; filename="${subjectId.replace(/[^\w.-]+/g, '_')}-${pack.today}.html"`,
        );
      return reply
        .type('text/html; charset=utf-8')
        .send(reviewPack(pack, download ? EMBEDDED : LINKED).toString());
    },
  );

  api.get(
    '/pack.css',
    {
      config: { access: 'read' },
      schema: { summary: "The review pack's stylesheet", produces: ['text/css'] },
    },
    (_, reply) => reply.type('text/css; charset=utf-8').send(PACK_STYLE.toString()),
  );
};
