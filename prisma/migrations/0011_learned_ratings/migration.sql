CREATE TABLE "fund_prints" (
    "subject_id" TEXT NOT NULL,
    "date" TEXT NOT NULL,
    "naming" TEXT NOT NULL,
    "series" TEXT NOT NULL,
    "news" TEXT NOT NULL,
    "report" BIGINT NOT NULL,
    "body" JSON NOT NULL,

    CONSTRAINT "fund_prints_pkey" PRIMARY KEY ("subject_id", "date", "naming", "series")
);

CREATE INDEX "fund_prints_naming_date_news_report_idx" ON "fund_prints"("naming", "date", "news", "report");
