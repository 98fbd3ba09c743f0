import { appendAudit, loadSettings, saveSettings, settingsSchema } from '@notchwatch/store';
import type { Routes } from '../context.ts';

export const settingsRoutes: Routes = (api, { database, clock }) => {
  api.get(
    '/settings',
    {
      config: { access: 'read' },
      schema: { summary: "The workflow's settings", response: { 200: settingsSchema } },
    },
    () => loadSettings(database),
  );

  api.patch(
    '/settings',
    {
      config: { access: 'administer' },
      schema: {
        summary: "Change the workflow's settings",
        body: settingsSchema.partial().strict(),
        response: { 200: settingsSchema },
      },
    },
    ({ caller, body }) =>
      database.transaction(async (sql) => {
        await saveSettings(sql, body);
        const settings = await loadSettings(sql);
        const summary = `Rating actions need ${settings.requireApproval ? "a second person's" : 'no'} approval.`;
        await appendAudit(
          sql,
          [{ type: 'settings.changed', actor: caller.name, data: { ...body, summary } }],
          clock(),
        );
        return settings;
      }),
  );
};
