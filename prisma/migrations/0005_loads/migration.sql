ALTER TABLE "subjects"
    ADD COLUMN "retracted" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "retractions_due" JSONB;

CREATE TABLE "loads" (
    "id" BIGSERIAL NOT NULL,
    "trace_id" TEXT NOT NULL,
    "recorded_at" TIMESTAMPTZ(3) NOT NULL,
    "sender" TEXT,
    "channel" TEXT,
    "stored" INTEGER NOT NULL,
    "repeated" INTEGER NOT NULL,
    "restored" INTEGER NOT NULL,
    "brought" INT8MULTIRANGE NOT NULL,
    "subjects" TEXT[],
    "undone_at" TIMESTAMPTZ(3),
    "undone_by" TEXT,
    "undo_reason" TEXT,

    CONSTRAINT "loads_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "load_files" (
    "trace_id" TEXT NOT NULL,
    "place" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "sha256" TEXT,
    "size" INTEGER,
    "added" INT8MULTIRANGE NOT NULL,

    CONSTRAINT "load_files_pkey" PRIMARY KEY ("trace_id","place")
);

CREATE TABLE "original_files" (
    "sha256" TEXT NOT NULL,
    "part" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "original_files_pkey" PRIMARY KEY ("sha256","part")
);

-- They are compressed already.
ALTER TABLE "original_files" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

CREATE TABLE "retractions" (
    "event_sequence" BIGINT NOT NULL,
    "retracted_by" BIGINT NOT NULL,
    "retracted_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "retractions_pkey" PRIMARY KEY ("event_sequence")
);

CREATE TABLE "restorations" (
    "event_sequence" BIGINT NOT NULL,
    "original" BIGINT NOT NULL,

    CONSTRAINT "restorations_pkey" PRIMARY KEY ("event_sequence")
);

CREATE UNIQUE INDEX "loads_trace_id_key" ON "loads"("trace_id");

CREATE INDEX "loads_brought_idx" ON "loads" USING GIST ("brought");

CREATE INDEX "restorations_original_idx" ON "restorations"("original");

-- Each earlier ingestion left its trace on its events. Who sent it, its files and its repeats were not kept.
INSERT INTO "loads" ("trace_id", "recorded_at", "stored", "repeated", "restored", "brought", "subjects")
SELECT "trace_id", min("recorded_at"), count(*), 0, 0, range_agg(int8range("sequence", "sequence" + 1)),
       array_remove(array_agg(DISTINCT "subject_id"), NULL)
FROM "events" WHERE "source" <> 'rating action' AND "source" NOT LIKE 'rating actions on %'
GROUP BY "trace_id" ORDER BY min("sequence");

UPDATE "loads" SET "subjects" = ARRAY(SELECT DISTINCT unnest("loads"."subjects" || "moved"."subjects") ORDER BY 1)
FROM (SELECT "trace_id", array_agg(DISTINCT "subject_id") AS "subjects" FROM "audit_trail"
      WHERE "subject_id" IS NOT NULL GROUP BY "trace_id") AS "moved"
WHERE "moved"."trace_id" = "loads"."trace_id";

INSERT INTO "load_files" ("trace_id", "place", "name", "added")
SELECT "trace_id", row_number() OVER (PARTITION BY "trace_id" ORDER BY min("sequence")), "source",
       range_agg(int8range("sequence", "sequence" + 1))
FROM "events" WHERE "source" <> 'rating action' AND "source" NOT LIKE 'rating actions on %'
GROUP BY "trace_id", "source";

-- Finds the few ratings that were passed on from a subject among all the rating changes.
CREATE INDEX "events_passed_on_idx" ON "events"("source") WHERE "source" LIKE 'rating actions on %';

ALTER TABLE "alerts" ADD COLUMN "handling_before" JSONB;
