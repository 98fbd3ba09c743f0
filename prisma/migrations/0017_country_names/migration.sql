-- More names of countries are filed under their sovereigns from here on. `event_keys` is rebuilt by
-- packages/store/src/events/refile-events.ts, in the transaction that applies this file.

-- These are keyed by name too, and are built again from the reports.
DELETE FROM "earlier_reports";
