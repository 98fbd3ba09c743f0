CREATE TABLE "canary_passes" (
    "stage" TEXT NOT NULL,
    "sent_at" TIMESTAMPTZ(3),
    "every_seconds" INTEGER,
    "error" TEXT,

    CONSTRAINT "canary_passes_pkey" PRIMARY KEY ("stage")
);

CREATE INDEX "loads_channel_sender_id_idx" ON "loads"("channel", "sender", "id");
