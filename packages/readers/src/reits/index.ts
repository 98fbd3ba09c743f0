export const REIT_TABLES = [] as const;
