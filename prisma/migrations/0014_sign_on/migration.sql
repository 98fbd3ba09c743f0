ALTER TABLE "feeds" ADD COLUMN "held_until" TIMESTAMPTZ(3);

ALTER TABLE "deliveries" ADD COLUMN "recipients" JSONB NOT NULL DEFAULT '{}';

ALTER TABLE "users"
    ADD COLUMN "issuer" TEXT,
    ADD COLUMN "subject" TEXT,
    ADD COLUMN "out_of_groups" BOOLEAN NOT NULL DEFAULT false;

CREATE UNIQUE INDEX "users_issuer_subject_key" ON "users"("issuer", "subject");
