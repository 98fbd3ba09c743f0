export const DEAL_TABLES = [] as const;
