export const REIT_EVENTS = [] as const;
