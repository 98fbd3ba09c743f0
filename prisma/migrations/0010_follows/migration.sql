CREATE TABLE "edgar_access" (
    "id" BOOLEAN NOT NULL DEFAULT true,
    "contact" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "next_request_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "refusals" INTEGER NOT NULL DEFAULT 0,
    "refusal" TEXT,
    "indexed_through" TEXT NOT NULL,
    "index_tried_at" TIMESTAMPTZ(3),

    CONSTRAINT "edgar_access_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "follows" (
    "id" TEXT NOT NULL,
    "cik" TEXT NOT NULL,
    "series_id" TEXT,
    "filer" TEXT,
    "since" TEXT NOT NULL,
    "methodology" TEXT,
    "deal_id" TEXT,
    "followed_by" TEXT NOT NULL,
    "followed_at" TIMESTAMPTZ(3) NOT NULL,
    "tried_at" TIMESTAMPTZ(3),
    "checked_at" TIMESTAMPTZ(3),
    "failing_since" TIMESTAMPTZ(3),
    "error" TEXT,

    CONSTRAINT "follows_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "edgar_filings" (
    "cik" TEXT NOT NULL,
    "accession" TEXT NOT NULL,
    "form" TEXT NOT NULL,
    "filed_on" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "back_history" BOOLEAN NOT NULL,
    "state" TEXT NOT NULL DEFAULT 'listed',
    "series_ids" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "subject_ids" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "document" BYTEA,
    "tried_at" TIMESTAMPTZ(3),
    "failures" INTEGER NOT NULL DEFAULT 0,
    "failing_since" TIMESTAMPTZ(3),
    "error" TEXT,

    CONSTRAINT "edgar_filings_pkey" PRIMARY KEY ("cik","accession")
);

CREATE INDEX "edgar_filings_state_idx" ON "edgar_filings"("state");

CREATE TABLE "followed_sources" (
    "subject_id" TEXT NOT NULL,
    "body" JSONB NOT NULL,

    CONSTRAINT "followed_sources_pkey" PRIMARY KEY ("subject_id")
);
