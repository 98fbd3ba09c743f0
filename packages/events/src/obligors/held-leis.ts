import { mentionsOf, subjectIdOf, type DomainEvent } from '../catalogue.ts';
import { distinctionsOf } from './keys.ts';
import type { HeldLei } from './namesakes.ts';

export const heldLeiId = ({ name, lei, country }: HeldLei): string => `${lei} ${country ?? '--'} ${name}`;

/** Each name that a subject's event prints with an LEI that tells it apart, once. */
export function heldLeisIn(event: DomainEvent & { readonly heldLeis?: HeldLei[] }): HeldLei[] {
  if (event.heldLeis) return event.heldLeis;
  const found = new Map<string, HeldLei>();
  for (const mention of subjectIdOf(event) === undefined ? [] : mentionsOf(event)) {
    const lei = mention.lei && distinctionsOf(mention).lei;
    if (!lei) continue;
    const held = { name: mention.name, lei, country: mention.country };
    found.set(heldLeiId(held), held);
  }
  return [...found.values()];
}

/** For a copy of an event that leaves out its rows: `heldLeisIn` still answers for the whole. */
export const keepingHeldLeis = (whole: DomainEvent, copy: DomainEvent): DomainEvent =>
  Object.assign(copy, { heldLeis: heldLeisIn(whole) });
