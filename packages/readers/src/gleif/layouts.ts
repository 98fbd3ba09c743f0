import { defineLayout, openTable, plainColumns, type OpenTable } from '../streams/layout.ts';
import type { Text } from '../streams/text.ts';
import type { ReadOptions } from '../reading.ts';

const SLOTS = [1, 2, 3, 4, 5];

export const OTHER_NAMES = SLOTS.flatMap((slot) => [
  `Entity.OtherEntityNames.OtherEntityName.${slot}`,
  `Entity.TransliteratedOtherEntityNames.TransliteratedOtherEntityName.${slot}`,
]);
export const SUCCESSORS = SLOTS.map((slot) => `Entity.SuccessorEntity.${slot}.SuccessorLEI`);
export const PERIODS = SLOTS.map((slot) => `Relationship.Period.${slot}`);

export const STATUS = 'Registration.RegistrationStatus';
export const UPDATED = 'Registration.LastUpdateDate';
export const [NAME, COUNTRY, CATEGORY] = [
  'Entity.LegalName',
  'Entity.LegalAddress.Country',
  'Entity.EntityCategory',
];
export const [CHILD, PARENT] = ['Relationship.StartNode.NodeID', 'Relationship.EndNode.NodeID'];
export const [RELATION, RELATION_STATUS] = [
  'Relationship.RelationshipType',
  'Relationship.RelationshipStatus',
];

/** Level 1 says who is who. */
export const ENTITIES = defineLayout<string>({
  name: 'gleif-entities',
  columns: plainColumns(
    'LEI',
    NAME,
    COUNTRY,
    CATEGORY,
    STATUS,
    UPDATED,
    ...OTHER_NAMES.flatMap((column) => [column, `${column}.type`]),
    ...SUCCESSORS,
  ),
  hallmarks: ['LEI', NAME],
});

/** Level 2 says who owns whom. */
export const RELATIONSHIPS = defineLayout<string>({
  name: 'gleif-relationships',
  columns: plainColumns(
    CHILD,
    PARENT,
    RELATION,
    RELATION_STATUS,
    STATUS,
    UPDATED,
    ...PERIODS.flatMap((period) => [`${period}.periodType`, `${period}.endDate`]),
  ),
  hallmarks: [CHILD],
});

export interface GoldenCopyTable {
  readonly format: string;
  readonly table: OpenTable<string>;
}

export function openGoldenCopy(text: Text, { mappings }: ReadOptions): GoldenCopyTable | undefined {
  for (const layout of [ENTITIES, RELATIONSHIPS]) {
    const table = openTable(layout, text, mappings);
    if (table) return { format: layout.name, table };
  }
  return undefined;
}

export const isGoldenCopy = ({ format }: { readonly format: string }): boolean =>
  format === ENTITIES.name || format === RELATIONSHIPS.name;
