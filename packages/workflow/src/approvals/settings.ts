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
    const summary = [
      'requireApproval' in change &&
        `Rating actions need ${settings.requireApproval ? "a second person's" : 'no'} approval.`,
      'learnRatings' in change && `Ratings are ${settings.learnRatings ? '' : 'not '}learned from the book.`,
    ]
      .filter(Boolean)
      .join(' ');
    audit('settings.changed', { ...change, summary });
    return settings;
  });
