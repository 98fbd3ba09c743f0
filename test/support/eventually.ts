import { expect } from 'vitest';

/** Looks again and again until the matcher that follows is satisfied. */
export const eventually = <Value>(look: () => Value) => expect.poll(look, { timeout: 60_000 });
