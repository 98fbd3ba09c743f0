-- Stored assessments stay whole in "body". See packages/store/src/assessments/packing.ts for new ones.
ALTER TABLE "assessments" ADD COLUMN "packed" BYTEA, ADD COLUMN "base_id" BIGINT;

-- It is compressed already, and is read with its row.
ALTER TABLE "assessments" ALTER COLUMN "packed" SET STORAGE MAIN, SET (toast_tuple_target = 8160);

CREATE INDEX "assessments_base_id_idx" ON "assessments"("base_id");

ALTER TABLE "assessments" ADD CONSTRAINT "assessments_base_id_fkey" FOREIGN KEY ("base_id") REFERENCES "assessments"("id") ON DELETE NO ACTION ON UPDATE NO ACTION;

ALTER TABLE "subjects" ADD COLUMN "lookups_digest" TEXT;

-- These are rebuilt from the reports.
DELETE FROM "earlier_reports";
ALTER TABLE "earlier_reports" DROP CONSTRAINT "earlier_reports_pkey", ADD COLUMN "reports" TEXT NOT NULL, ADD COLUMN "count" INTEGER NOT NULL,
    ADD CONSTRAINT "earlier_reports_pkey" PRIMARY KEY ("subject_id", "reports");
