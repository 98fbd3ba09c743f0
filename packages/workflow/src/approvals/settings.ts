import { loadSettings, saveSettings, type Settings } from '@notchwatch/store';
import { audited, type Context } from '../context.ts';

export const showSettings = ({ database }: Context): Promise<Settings> => loadSettings(database);

export const changeSettings = (
  context: Context,
  actor: string,
  change: Partial<Settings>,
): Promise<Settings> =>
  audited(context, actor, async (sql, audit) => {
    await saveSettings(sql, change);
    const settings = await loadSettings(sql);
    const summary = `Rating actions need ${settings.requireApproval ? "a second person's" : 'no'} approval.`;
    audit('settings.changed', { ...change, summary });
    return settings;
  });
