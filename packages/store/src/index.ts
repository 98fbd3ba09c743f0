export * from './access/passwords.ts';
export * from './access/sessions.ts';
export * from './access/settings.ts';
export * from './access/tokens.ts';
export * from './access/users.ts';
export * from './alerts/reconcile-subjects.ts';
export * from './assessments/assessments.ts';
export * from './audit/audit-trail.ts';
export * from './audit/publisher-cursor.ts';
export * from './backup/format.ts';
export * from './backup/restore-backup.ts';
export * from './backup/write-backup.ts';
export * from './database/book-identity.ts';
export * from './database/database.ts';
export * from './database/listeners.ts';
export * from './database/locks.ts';
export * from './database/migrate.ts';
export * from './database/package-root.ts';
export * from './database/shared-server.ts';
export * from './events/append-events.ts';
export * from './events/insert-events.ts';
export * from './events/load-events.ts';
export * from './events/load-records.ts';
export * from './feeds/deliveries.ts';
export * from './feeds/plan-deliveries.ts';
export * from './outbox/outbox.ts';
export * from './receipt.ts';
export * from './subjects/backlog.ts';
export * from './subjects/dependencies.ts';
export * from './subjects/exposures.ts';
export * from './subjects/load-subjects.ts';
export * from './subjects/reach.ts';
export * from './subjects/rescores.ts';
export * from './subjects/staleness.ts';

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
