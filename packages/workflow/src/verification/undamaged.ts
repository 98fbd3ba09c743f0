import { DamagedAssessment } from '@notchwatch/store';

/** What `load` gives for the ids, without any that needs a damaged assessment. Those are passed to `tell`. */
export async function undamaged<Item>(
  ids: readonly string[],
  load: (ids: readonly string[]) => Promise<Item[]>,
  tell: (damage: DamagedAssessment) => void,
): Promise<Item[]> {
  try {
    return await load(ids);
  } catch (error) {
    if (!(error instanceof DamagedAssessment)) throw error;
    const items: Item[] = [];
    if (ids.length === 1) tell(error);
    else for (const id of ids) items.push(...(await undamaged([id], load, tell)));
    return items;
  }
}
