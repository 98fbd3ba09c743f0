# Alerting rules for the metrics on each service's /metrics.
groups:
  - name: notchwatch
    rules:
      - alert: NotchwatchServerDown
        expr: notchwatch_server_up == 0
        for: 2m
        annotations:
          summary: '{{ $labels.instance }} cannot reach its {{ $labels.server }}'
      - alert: NotchwatchRescoringBehind
        expr: max(notchwatch_oldest_stale_seconds) > 300
        annotations:
          summary: A subject has waited over five minutes to be rescored
      - alert: NotchwatchAlertsBehind
        expr: max(notchwatch_unalerted_subjects) > 0 or max(notchwatch_unpublished_entries) > 0
        for: 10m
        annotations:
          summary: Alerts have been waiting to be raised or published for ten minutes
      - alert: NotchwatchIngestionBehind
        expr: max by (topic) (notchwatch_kafka_lag{group=~"ingestion-.*"}) > 0
        for: 15m
        annotations:
          summary: '{{ $labels.topic }} has not been caught up with for fifteen minutes'
      - alert: NotchwatchSubjectFailing
        expr: max(notchwatch_failing_subjects) > 0
        annotations:
          summary: A subject cannot be rescored; see `notchwatch subjects`
      - alert: NotchwatchDeadLetters
        expr: max(notchwatch_dead_letters) > 0
        annotations:
          summary: Messages were refused; see `notchwatch dead-letters`
      # The other services report this one, so it fires although a dead process exports nothing.
      - alert: NotchwatchIngestionDead
        expr: max(notchwatch_stage_stopped{stage="ingestion"}) > 0
        for: 1m
        annotations:
          summary: Ingestion has stopped, so no facts come in; see `notchwatch status`
      - alert: NotchwatchStageStopped
        expr: max by (stage) (notchwatch_stage_stopped{stage!="ingestion"}) > 0
        for: 1m
        annotations:
          summary: 'Nothing gets through {{ $labels.stage }}; see `notchwatch status`'
      - alert: NotchwatchNotWorking
        expr: min(notchwatch_surveillance_up) == 0 unless max(notchwatch_stage_stopped) == 1
        for: 2m
        annotations:
          summary: Canaries pass, but some work keeps failing or is behind; see `notchwatch status`
      - alert: NotchwatchSilent
        expr: absent(notchwatch_surveillance_up)
        for: 2m
        annotations:
          summary: No notchwatch service reports on the book
      - alert: NotchwatchSourceFailing
        expr: max(notchwatch_agency_silent) > 0 or max(notchwatch_failing_follows) > 0
        for: 30m
        annotations:
          summary: An agency's rating changes or EDGAR's filings have stopped coming; see `notchwatch status`
      - alert: NotchwatchDeliveriesFailing
        expr: max(notchwatch_failing_deliveries) > 0
        for: 15m
        annotations:
          summary: Notifications are not getting through; see `notchwatch feeds`
