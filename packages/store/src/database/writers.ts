/**
 * Tells PostgreSQL which generation of notchwatch a connection belongs to. The book's triggers refuse a write from any
 * other, so a process that was left running through an upgrade fails loudly and changes nothing. When a release
 * must not run beside the one before, raise the number here and in a migration that replaces `refuse_other_writers`.
 */
export const DECLARE_WRITER = "SET notchwatch.writer = '2'";
