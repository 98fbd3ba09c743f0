ALTER TABLE "alerts" ADD COLUMN "before_clearing" JSONB;

-- The rules on doubted reports, proposed matches and the reason for a review have changed, as has some wording.
UPDATE "subjects" SET "recheck_on" = '2000-01-01';
