import * as store from '@notchwatch/store';
import { audited, type Context } from '../context.ts';

export const showSettings = ({ database }: Context): Promise<store.Settings> => store.loadSettings(database);

export const changeSettings = (
  context: Context,
  actor: string,
  change: Partial<store.Settings>,
): Promise<store.Settings> =>
  audited(context, actor, async (sql, audit) => {
    await store.saveSettings(sql, change);
    const settings = await store.loadSettings(sql);
    const summary = `Rating actions need ${settings.requireApproval ? "a second person's" : 'no'} approval.`;
    audit('settings.changed', { ...change, summary });
    return settings;
  });
