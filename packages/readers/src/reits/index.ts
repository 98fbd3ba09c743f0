import { debtTable } from './debt-table.ts';
import { financialsTable } from './financials-table.ts';
import { compilationTable, propertiesTable } from './properties-table.ts';

export const REIT_TABLES = [compilationTable, propertiesTable, debtTable, financialsTable] as const;
