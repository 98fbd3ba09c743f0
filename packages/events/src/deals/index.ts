export const DEAL_EVENTS = [] as const;
