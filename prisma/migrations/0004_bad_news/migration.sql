ALTER TABLE "alerts" ADD COLUMN "reviewed" BOOLEAN;

ALTER TABLE "reviews" ADD COLUMN "kept_since" TEXT;

CREATE TABLE "earlier_reports" (
    "subject_id" TEXT NOT NULL,
    "body" JSON NOT NULL,

    CONSTRAINT "earlier_reports_pkey" PRIMARY KEY ("subject_id")
);

CREATE TABLE "rating_days" (
    "agency" TEXT NOT NULL,
    "date" TEXT NOT NULL,

    CONSTRAINT "rating_days_pkey" PRIMARY KEY ("agency","date")
);

INSERT INTO "rating_days"
SELECT DISTINCT coalesce("data" ->> 'agency', ''), "effective_date" FROM "events" WHERE "type" = 'rating.changed';
