export const EXIT = { success: 0, failure: 1, usage: 2 } as const;

/** Input was refused, and the causes have been printed already. */
export class Refused extends Error {}
