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
