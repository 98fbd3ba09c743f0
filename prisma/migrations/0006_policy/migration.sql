CREATE TABLE "policies" (
    "version" INTEGER NOT NULL,
    "body" JSONB NOT NULL,
    "reason" TEXT NOT NULL,
    "adopted_by" TEXT NOT NULL,
    "adopted_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "policies_pkey" PRIMARY KEY ("version")
);

ALTER TABLE "alerts" ADD COLUMN "policy_version" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "reviews" ADD COLUMN "called_on" TEXT, ADD COLUMN "notice_on" TEXT;

-- Until now these two periods were always 7 and 30 days.
UPDATE "reviews" SET "called_on" = to_char("due_date"::date - 7, 'YYYY-MM-DD') WHERE "reason" = 'alert' AND "status" = 'open';
UPDATE "reviews" SET "notice_on" = to_char("due_date"::date - 30, 'YYYY-MM-DD') WHERE "reason" = 'annual' AND "status" = 'open';

CREATE TABLE "automated_judgements" (
    "event_sequence" BIGINT NOT NULL,
    "sender" TEXT NOT NULL,
    "judgement" TEXT NOT NULL,
    "methodology_of" TEXT,

    CONSTRAINT "automated_judgements_pkey" PRIMARY KEY ("event_sequence")
);

CREATE INDEX "automated_judgements_methodology_of_idx" ON "automated_judgements"("methodology_of");
