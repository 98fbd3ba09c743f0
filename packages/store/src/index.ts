export * from './access/passwords.ts';
export * from './access/sessions.ts';
export * from './access/users.ts';
export * from './append-events.ts';
export { IdConflict, type SourcedEvent } from './insert-events.ts';
export * from './audit-trail.ts';
export * from './backlog.ts';
export type { BackupSummary } from './backup/format.ts';
export * from './backup/restore-backup.ts';
export * from './backup/write-backup.ts';
export * from './book-identity.ts';
export * from './clock.ts';
export * from './database.ts';
export * from './deliveries.ts';
export * from './assessments.ts';
export { subjectsLookingUp, type Lookups } from './dependencies.ts';
export { freePort } from './embedded/cluster.ts';
export * from './embedded/embedded-postgres.ts';
export type {
  Alert as AlertRow,
  Approval as ApprovalRow,
  AuditEntry as AuditRow,
  Delivery as DeliveryRow,
  Feed as FeedRow,
  Prisma,
  Review as ReviewRow,
  Subject as SubjectRow,
  User as UserRow,
} from './generated/client.ts';
export * from './load-events.ts';
export * from './load-records.ts';
export * from './locks.ts';
export * from './migrate.ts';
export * from './outbox.ts';
export * from './package-root.ts';
export * from './publisher-cursor.ts';
export * from './receipt.ts';
export * from './rescores.ts';
export * from './settings.ts';
export * from './staleness.ts';
export * from './surveillance/load-subjects.ts';
export * from './surveillance/reconcile-subjects.ts';
export * from './tokens.ts';
export * from './exposures.ts';
export * from './threads.ts';
