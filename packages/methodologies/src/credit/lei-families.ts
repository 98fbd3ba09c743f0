import type { Group, ObligorGroups } from './obligor-groups.ts';

/** An entity whose own record has not been loaded goes by its LEI. */
export const groupOfLei = (groups: ObligorGroups, lei: string): Group =>
  groups.of({ name: groups.leis.descriptions.get(lei)?.name ?? `LEI ${lei}`, lei });

/** A state is in no corporate family, though it may consolidate the banks that it owns. */
const isState = ({ marks }: Group): boolean => marks?.has('state') ?? false;

/** Each obligor's parent according to GLEIF. */
export function parentsByLei(groups: ObligorGroups): Map<Group, Group> {
  const { leis } = groups;
  const parents = new Map<Group, Group>();
  const link = (child: Group, parent: Group) => {
    if (child !== parent && !isState(child) && !isState(parent) && !parents.has(child))
      parents.set(child, parent);
  };
  const entities = leis.all.filter((lei) => leis.entityOf(lei) === lei);
  for (const lei of entities) {
    const parent = leis.parentOf(lei);
    if (parent) link(groupOfLei(groups, lei), groupOfLei(groups, parent));
  }
  // A company in between may report no parent, and the ultimate parent of one below it then bridges the gap.
  for (const lei of entities) {
    const ultimate = leis.ultimateParentOf(lei);
    if (!ultimate) continue;
    const [line, top] = [new Set([groupOfLei(groups, lei)]), groupOfLei(groups, ultimate)];
    for (const member of line) line.add(parents.get(member) ?? member);
    const last = [...line].at(-1);
    if (last && !line.has(top)) link(last, top);
  }
  return parents;
}
