-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateTable
CREATE TABLE "api_tokens" (
    "id" BIGSERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_tokens_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "subjects" (
    "id" TEXT NOT NULL,
    "stale_version" INTEGER NOT NULL DEFAULT 1,
    "assessed_version" INTEGER NOT NULL DEFAULT 0,
    "stale_from" TEXT,
    "stale_since" TIMESTAMPTZ(3),
    "urgent" BOOLEAN NOT NULL DEFAULT false,
    "trace_id" TEXT,
    "wake_on" TEXT,
    "failure" TEXT,
    "failed_version" INTEGER,
    "failed_at" TIMESTAMPTZ(3),
    "state_version" INTEGER NOT NULL DEFAULT 0,
    "alerted_version" INTEGER NOT NULL DEFAULT 0,
    "recheck_on" TEXT,
    "name" TEXT,
    "methodology" TEXT,
    "methodology_version" TEXT,
    "assessment_id" BIGINT,
    "status" TEXT,
    "as_of" TEXT,
    "outcome" TEXT,
    "least_margin" DOUBLE PRECISION,
    "history" JSONB NOT NULL DEFAULT '[]',
    "owner" TEXT,
    "assigned_rating" TEXT,
    "monitor" TEXT,
    "ratings" JSONB NOT NULL DEFAULT '[]',

    CONSTRAINT "subjects_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "assessments" (
    "id" BIGSERIAL NOT NULL,
    "subject_id" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "as_of" TEXT,
    "status" TEXT NOT NULL,
    "outcome" TEXT,
    "inputs" BIGINT[],
    "body" JSON NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "assessments_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "events" (
    "sequence" BIGSERIAL NOT NULL,
    "id" TEXT NOT NULL,
    "digest" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "effective_date" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "subject_id" TEXT,
    "data" JSON NOT NULL,
    "source" TEXT NOT NULL,
    "trace_id" TEXT NOT NULL,
    "recorded_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "events_pkey" PRIMARY KEY ("sequence")
);

-- CreateTable
CREATE TABLE "event_keys" (
    -- Keys are searched by their beginnings, which needs byte order whatever the database's locale.
    "key" TEXT COLLATE "C" NOT NULL,
    "event_sequence" BIGINT NOT NULL,

    CONSTRAINT "event_keys_pkey" PRIMARY KEY ("key","event_sequence")
);

-- CreateTable
CREATE TABLE "dependencies" (
    "key" TEXT NOT NULL,
    "subject_id" TEXT NOT NULL,
    "until" TEXT,

    CONSTRAINT "dependencies_pkey" PRIMARY KEY ("key","subject_id")
);

-- CreateTable
CREATE TABLE "outbox" (
    "id" BIGSERIAL NOT NULL,
    "topic" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "payload" JSONB NOT NULL,

    CONSTRAINT "outbox_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "alerts" (
    "id" BIGSERIAL NOT NULL,
    "subject_id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "condition" TEXT NOT NULL,
    "holding" TEXT,
    "severity" TEXT NOT NULL,
    "gravity" DOUBLE PRECISION NOT NULL,
    "status" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "tranche_id" TEXT,
    "direction" TEXT,
    "recommended_rating" TEXT,
    "group_key" TEXT,
    "muted_by" TEXT,
    "details" JSONB NOT NULL,
    "assessment_id" BIGINT,
    "version" INTEGER NOT NULL DEFAULT 1,
    "opened_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,
    "resolved_at" TIMESTAMPTZ(3),

    CONSTRAINT "alerts_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "reviews" (
    "id" BIGSERIAL NOT NULL,
    "subject_id" TEXT NOT NULL,
    "occasion" TEXT NOT NULL,
    "reason" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "priority" TEXT NOT NULL,
    "due_date" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "opened_at" TIMESTAMPTZ(3) NOT NULL,
    "closed_at" TIMESTAMPTZ(3),

    CONSTRAINT "reviews_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "api_tokens_hash_key" ON "api_tokens"("hash");

-- CreateIndex
CREATE INDEX "subjects_stale_since_idx" ON "subjects"("stale_since");

-- CreateIndex
CREATE INDEX "subjects_wake_on_idx" ON "subjects"("wake_on");

-- CreateIndex
CREATE INDEX "subjects_recheck_on_idx" ON "subjects"("recheck_on");

-- CreateIndex
CREATE INDEX "subjects_least_margin_id_idx" ON "subjects"("least_margin", "id");

-- CreateIndex
CREATE UNIQUE INDEX "assessments_subject_id_fingerprint_key" ON "assessments"("subject_id", "fingerprint");

-- CreateIndex
CREATE UNIQUE INDEX "events_id_key" ON "events"("id");

-- CreateIndex
CREATE INDEX "events_subject_id_type_effective_date_idx" ON "events"("subject_id", "type", "effective_date");

-- CreateIndex
CREATE INDEX "dependencies_subject_id_idx" ON "dependencies"("subject_id");

-- CreateIndex
CREATE INDEX "outbox_topic_id_idx" ON "outbox"("topic", "id");

-- CreateIndex
CREATE INDEX "alerts_status_id_idx" ON "alerts"("status", "id");

-- CreateIndex
CREATE UNIQUE INDEX "alerts_subject_id_holding_key" ON "alerts"("subject_id", "holding");

-- CreateIndex
CREATE INDEX "reviews_status_due_date_idx" ON "reviews"("status", "due_date");

-- CreateIndex
CREATE UNIQUE INDEX "reviews_subject_id_occasion_key" ON "reviews"("subject_id", "occasion");

-- AddForeignKey
ALTER TABLE "alerts" ADD CONSTRAINT "alerts_subject_id_fkey" FOREIGN KEY ("subject_id") REFERENCES "subjects"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "reviews" ADD CONSTRAINT "reviews_subject_id_fkey" FOREIGN KEY ("subject_id") REFERENCES "subjects"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- CreateTable
CREATE TABLE "security_dependencies" (
    "subject_id" TEXT NOT NULL,
    "until" TEXT NOT NULL,
    "keys" JSON NOT NULL,

    CONSTRAINT "security_dependencies_pkey" PRIMARY KEY ("subject_id","until")
);

-- CreateTable
CREATE TABLE "filings" (
    "id" INTEGER NOT NULL,
    "count" BIGINT NOT NULL,

    CONSTRAINT "filings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "column_mappings" (
    "name" TEXT NOT NULL,
    "table_kind" TEXT NOT NULL,
    "columns" JSONB NOT NULL,

    CONSTRAINT "column_mappings_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "audit_trail" (
    "position" BIGINT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "type" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "subject_id" TEXT,
    "alert_id" BIGINT,
    "trace_id" TEXT,
    "data" JSON NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "audit_trail_pkey" PRIMARY KEY ("position")
);

-- CreateIndex
CREATE INDEX "audit_trail_subject_id_position_idx" ON "audit_trail"("subject_id", "position");

-- CreateIndex
CREATE INDEX "audit_trail_alert_id_idx" ON "audit_trail"("alert_id");

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "audit_trail"
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
