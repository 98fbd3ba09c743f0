-- Filled from the reports on record by packages/store/src/namesakes/namesakes.ts, in the transaction that applies this file.
CREATE TABLE "held_leis" (
    "key" TEXT NOT NULL,
    "id" TEXT NOT NULL,
    "body" JSON NOT NULL,
    "events" INTEGER NOT NULL,

    CONSTRAINT "held_leis_pkey" PRIMARY KEY ("key", "id")
);
