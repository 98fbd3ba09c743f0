import { nameKey, type RecordedEvent } from '@notchwatch/events';
import type { Facts } from '../core/facts.ts';

/** The latest schedule. A lender's missed payment in the one before stands unless this says that there is none. */
export function debtSchedule(facts: Facts): RecordedEvent<'debt.reported'> | undefined {
  const [latest, before] = facts.all('debt.reported').toReversed();
  const unpaid = new Set(
    before?.data.borrowings.flatMap(({ lender, defaulted }) => (defaulted ? nameKey(lender) : [])),
  );
  if (!latest || unpaid.size === 0) return latest;
  const borrowings = latest.data.borrowings.map((borrowing) => ({
    ...borrowing,
    defaulted: borrowing.defaulted ?? (borrowing.balance > 0 && unpaid.has(nameKey(borrowing.lender))),
  }));
  return { ...latest, data: { ...latest.data, borrowings } };
}
