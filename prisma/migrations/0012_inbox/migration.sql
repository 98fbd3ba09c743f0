ALTER TABLE "subjects" ADD COLUMN "attention" JSONB NOT NULL DEFAULT '{"reasons": [], "stepsBelow": 0}',
ADD COLUMN "attention_rank" INTEGER NOT NULL DEFAULT 0;

CREATE INDEX "subjects_attention_rank_least_margin_id_idx" ON "subjects"("attention_rank" DESC, "least_margin", "id");

-- The alert service fills both in when it next looks at each subject, which this makes due at once.
UPDATE "subjects" SET "recheck_on" = '2000-01-01';

CREATE TABLE "inboxes" (
    "name" TEXT NOT NULL,
    "seen_position" BIGINT NOT NULL DEFAULT 0,
    "seen_at" TIMESTAMPTZ(3),
    "since_position" BIGINT NOT NULL DEFAULT 0,
    "since_at" TIMESTAMPTZ(3),
    "saved_filters" JSONB NOT NULL DEFAULT '{}',

    CONSTRAINT "inboxes_pkey" PRIMARY KEY ("name")
);
