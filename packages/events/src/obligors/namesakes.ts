import { z } from 'zod';
import { defineEvent } from '../define-event.ts';
import * as field from '../fields.ts';
import { nameKey } from './keys.ts';
import { leadTo, lei } from './lei-events.ts';

const heldLei = z.strictObject({ name: field.name, lei, country: field.country.optional() });
/** A name and an LEI that a subject's facts print side by side. */
export type HeldLei = z.infer<typeof heldLei>;

/**
 * The book holds two or more LEIs under one name, which each holder could not tell from its own facts.
 * A higher revision replaces it, and one with no obligors takes it away.
 */
export const namesakesHeld = defineEvent(
  'namesakes.held',
  z.strictObject({ name: field.name, obligors: z.array(heldLei) }),
  {
    derived: true,
    filedUnder: ({ name }) => [nameKey(name)],
    // GLEIF or an analyst may say that two of them are one.
    mentions: ({ obligors }) => obligors.map((obligor) => leadTo(obligor.lei)),
  },
);
