# promtool test rules infra/prometheus-rules.test.yml
rule_files: [prometheus-rules.yml]
tests:
  - name: ingestion dies after five minutes, and only the api is left to say so
    interval: 1m
    input_series:
      - { series: 'notchwatch_surveillance_up{instance="ingestion"}', values: 1x5 stale }
      - { series: 'notchwatch_stage_stopped{instance="ingestion",stage="ingestion"}', values: 0x5 stale }
      - { series: 'notchwatch_surveillance_up{instance="api"}', values: 1x7 0x10 }
      - { series: 'notchwatch_stage_stopped{instance="api",stage="ingestion"}', values: 0x7 1x10 }
      - { series: 'notchwatch_stage_stopped{instance="api",stage="rescoring"}', values: 0x18 }
    alert_rule_test:
      - { eval_time: 7m, alertname: NotchwatchIngestionDead }
      - eval_time: 9m
        alertname: NotchwatchIngestionDead
        exp_alerts:
          - exp_annotations:
              { summary: 'Ingestion has stopped, so no facts come in; see `notchwatch status`' }
      - { eval_time: 9m, alertname: NotchwatchStageStopped }
      - { eval_time: 9m, alertname: NotchwatchSilent }

  - name: the only process dies
    interval: 1m
    input_series:
      - { series: notchwatch_surveillance_up, values: 1x5 stale }
    alert_rule_test:
      - { eval_time: 5m, alertname: NotchwatchSilent }
      - eval_time: 8m
        alertname: NotchwatchSilent
        exp_alerts:
          - exp_annotations: { summary: No notchwatch service reports on the book }

  - name: rescoring stops, an agency falls silent and a webhook fails
    interval: 1m
    input_series:
      - { series: 'notchwatch_stage_stopped{stage="rescoring"}', values: 1x30 }
      - { series: 'notchwatch_agency_silent{agency="JCR"}', values: 1x30 }
      - { series: 'notchwatch_failing_deliveries{status="retrying"}', values: 2x30 }
    alert_rule_test:
      - eval_time: 1m
        alertname: NotchwatchStageStopped
        exp_alerts:
          - exp_labels: { stage: rescoring }
            exp_annotations: { summary: 'Nothing gets through rescoring; see `notchwatch status`' }
      - { eval_time: 14m, alertname: NotchwatchDeliveriesFailing }
      - eval_time: 15m
        alertname: NotchwatchDeliveriesFailing
        exp_alerts:
          - exp_annotations: { summary: 'Notifications are not getting through; see `notchwatch feeds`' }
      - eval_time: 30m
        alertname: NotchwatchSourceFailing
        exp_alerts:
          - exp_annotations:
              summary: An agency's rating changes or EDGAR's filings have stopped coming; see `notchwatch status`
