// Invented golden copies, for tests and benchmarks.

type Cells = Readonly<Record<string, string>>;

/** ISO 17442: the check digits make the whole leave 1 modulo 97. */
export function leiOf(serial: number): string {
  const base = `9999${String(serial).padStart(14, '0')}`;
  return base + String(98n - (BigInt(`${base}00`) % 97n)).padStart(2, '0');
}

export const entity = (serial: number, name: string, more: Cells = {}): Cells => ({
  LEI: leiOf(serial),
  'Entity.LegalName': name,
  'Entity.OtherEntityNames.OtherEntityName.1': '',
  'Entity.OtherEntityNames.OtherEntityName.1.type': '',
  'Entity.LegalAddress.Country': 'GB',
  'Entity.EntityCategory': 'GENERAL',
  'Entity.SuccessorEntity.1.SuccessorLEI': '',
  'Registration.LastUpdateDate': '2026-01-23T08:00:00.000Z',
  'Registration.RegistrationStatus': 'ISSUED',
  ...more,
});

export const otherName = (name: string, type = 'PREVIOUS_LEGAL_NAME'): Cells => ({
  'Entity.OtherEntityNames.OtherEntityName.1': name,
  'Entity.OtherEntityNames.OtherEntityName.1.type': type,
});

export const succeededBy = (serial: number): Cells => ({
  'Entity.SuccessorEntity.1.SuccessorLEI': leiOf(serial),
});

export const link = (
  child: number,
  parent: number,
  type = 'IS_DIRECTLY_CONSOLIDATED_BY',
  more: Cells = {},
): Cells => ({
  'Relationship.StartNode.NodeID': leiOf(child),
  'Relationship.EndNode.NodeID': leiOf(parent),
  'Relationship.RelationshipType': type,
  'Relationship.RelationshipStatus': 'ACTIVE',
  'Relationship.Period.1.endDate': '2021-12-31T00:00:00+00:00',
  'Relationship.Period.1.periodType': 'ACCOUNTING_PERIOD',
  'Registration.LastUpdateDate': '2026-01-23T09:00:00+01:00',
  'Registration.RegistrationStatus': 'PUBLISHED',
  ...more,
});

export const quotedLine = (cells: readonly string[]): string =>
  `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(',')}\n`;

export const goldenCopyOf = (rows: readonly Cells[]): string =>
  [Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row))].map(quotedLine).join('');
