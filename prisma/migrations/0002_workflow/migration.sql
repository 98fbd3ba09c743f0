ALTER TABLE "alerts"
    ADD COLUMN "rank" INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN "owner" TEXT,
    ADD COLUMN "handled_by" TEXT,
    ADD COLUMN "handled_severity" TEXT,
    ADD COLUMN "handled_gravity" DOUBLE PRECISION,
    ADD COLUMN "snoozed_until" TEXT,
    ADD COLUMN "resolution" TEXT,
    ADD COLUMN "note_count" INTEGER NOT NULL DEFAULT 0;
UPDATE "alerts" SET "rank" = array_position(ARRAY['info', 'warning', 'critical'], "severity") - 1,
    "resolution" = CASE WHEN "status" = 'resolved' THEN 'cleared' END;
CREATE INDEX "alerts_rank_id_idx" ON "alerts"("rank", "id");
CREATE INDEX "alerts_kind_id_idx" ON "alerts"("kind", "id");
CREATE INDEX "alerts_group_key_idx" ON "alerts"("group_key");
CREATE INDEX "alerts_snoozed_until_idx" ON "alerts"("snoozed_until");

ALTER TABLE "reviews"
    ADD COLUMN "pending" TEXT,
    ADD COLUMN "owner" TEXT,
    ADD COLUMN "reminded" TEXT,
    ADD COLUMN "closed_by" TEXT,
    ADD COLUMN "conclusion" TEXT,
    ADD COLUMN "version" INTEGER NOT NULL DEFAULT 1;
UPDATE "reviews" SET "pending" = "occasion" WHERE "status" = 'open';
DROP INDEX "reviews_subject_id_occasion_key";
CREATE UNIQUE INDEX "reviews_subject_id_pending_key" ON "reviews"("subject_id", "pending");

CREATE INDEX "audit_trail_type_position_idx" ON "audit_trail"("type", "position");

CREATE TABLE "approvals" (
    "id" BIGSERIAL NOT NULL,
    "subject_id" TEXT NOT NULL,
    "request" JSONB NOT NULL,
    "summary" TEXT NOT NULL,
    "assessment_id" BIGINT,
    "basis" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "proposed_by" TEXT NOT NULL,
    "proposed_at" TIMESTAMPTZ(3) NOT NULL,
    "decided_by" TEXT,
    "decided_at" TIMESTAMPTZ(3),
    "note" TEXT,

    CONSTRAINT "approvals_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "approvals_status_id_idx" ON "approvals"("status", "id");

CREATE TABLE "settings" (
    "name" TEXT NOT NULL,
    "value" JSONB NOT NULL,

    CONSTRAINT "settings_pkey" PRIMARY KEY ("name")
);

CREATE TABLE "users" (
    "id" BIGSERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "login" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "password_hash" TEXT,
    "disabled" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "signed_in_at" TIMESTAMPTZ(3),

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "users_login_key" ON "users"("login");

CREATE TABLE "sessions" (
    "hash" TEXT NOT NULL,
    "user_id" BIGINT NOT NULL,
    "by_link" BOOLEAN NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("hash")
);
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TABLE "sign_in_links" (
    "hash" TEXT NOT NULL,
    "user_id" BIGINT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_in_links_pkey" PRIMARY KEY ("hash")
);
ALTER TABLE "sign_in_links" ADD CONSTRAINT "sign_in_links_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TABLE "sign_in_attempts" (
    "key" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_in_attempts_pkey" PRIMARY KEY ("key")
);

ALTER TABLE "api_tokens" ADD COLUMN "user_id" BIGINT;
ALTER TABLE "api_tokens" ADD CONSTRAINT "api_tokens_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TABLE "feeds" (
    "id" BIGSERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "channel" TEXT NOT NULL,
    "target" TEXT NOT NULL,
    "secret" TEXT,
    "route" JSONB NOT NULL,
    "digest_at" TEXT[],
    "digested_at" TIMESTAMPTZ(3) NOT NULL,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "position" BIGINT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "feeds_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "feeds_name_key" ON "feeds"("name");

CREATE TABLE "notices" (
    "feed_id" BIGINT NOT NULL,
    "position" BIGINT NOT NULL,
    "body" JSONB NOT NULL,
    "noted_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "notices_pkey" PRIMARY KEY ("feed_id","position")
);
ALTER TABLE "notices" ADD CONSTRAINT "notices_feed_id_fkey" FOREIGN KEY ("feed_id") REFERENCES "feeds"("id") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE TABLE "deliveries" (
    "id" BIGSERIAL NOT NULL,
    "feed_id" BIGINT NOT NULL,
    "message_id" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "notification" JSON NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'pending',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "next_attempt_at" TIMESTAMPTZ(3) DEFAULT CURRENT_TIMESTAMP,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "delivered_at" TIMESTAMPTZ(3),

    CONSTRAINT "deliveries_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "deliveries_next_attempt_at_idx" ON "deliveries"("next_attempt_at");
CREATE INDEX "deliveries_feed_id_status_idx" ON "deliveries"("feed_id", "status");
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_feed_id_fkey" FOREIGN KEY ("feed_id") REFERENCES "feeds"("id") ON DELETE CASCADE ON UPDATE CASCADE;
