-- A drift alert now gives the present figure, and of equal tranches the most junior is the worst.
-- The alert service rewrites both when it next looks at each subject, which this makes due at once.
UPDATE "subjects" SET "recheck_on" = '2000-01-01';
