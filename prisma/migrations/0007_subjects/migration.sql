ALTER TABLE "subjects" ADD COLUMN "merged_into" TEXT,
ADD COLUMN "archived_on" TEXT,
ADD COLUMN "smaller_reports" JSONB NOT NULL DEFAULT '[]';

-- Finds the ids that were merged into a subject, or that it had before. Prisma's schema cannot express it.
CREATE INDEX "events_merge_target_idx" ON "events" ((coalesce("data" ->> 'into', "data" ->> 'newId')))
WHERE "type" IN ('subject.merged', 'subject.renamed');
