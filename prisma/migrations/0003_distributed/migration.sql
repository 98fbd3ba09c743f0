-- CreateTable
CREATE TABLE "book_identity" (
    "id" TEXT NOT NULL,

    CONSTRAINT "book_identity_pkey" PRIMARY KEY ("id")
);

INSERT INTO "book_identity" VALUES (left(gen_random_uuid()::text, 8));

-- CreateTable
CREATE TABLE "publisher_cursors" (
    "name" TEXT NOT NULL,
    "position" BIGINT NOT NULL,

    CONSTRAINT "publisher_cursors_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "message_parts" (
    "sha256" TEXT NOT NULL,
    "parts" INTEGER NOT NULL,
    "part" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,
    "envelope" JSON NOT NULL,
    "taken" BOOLEAN NOT NULL DEFAULT false,
    "received_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "message_parts_pkey" PRIMARY KEY ("sha256","parts","part")
);
