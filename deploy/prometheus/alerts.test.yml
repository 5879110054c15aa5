rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: A standby is not a disconnection, and five minutes without any socket is
    interval: 1m
    input_series:
      - {series: 'weir_ingest_connected{instance="a"}', values: 1x9 0x10}
      - {series: 'weir_ingest_connected{instance="b"}', values: 0x20}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirDisconnected, exp_alerts: []}
      - eval_time: 15m
        alertname: WeirDisconnected
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No replica of firehose-ingest has been connected to Jetstream for 5 minutes.}

  - name: A service that is gone is disconnected
    interval: 1m
    input_series: []
    alert_rule_test:
      - eval_time: 5m
        alertname: WeirDisconnected
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No replica of firehose-ingest has been connected to Jetstream for 5 minutes.}

  - name: Two minutes of silence
    interval: 1m
    input_series:
      - {series: 'weir_ingest_last_event_age_seconds', values: 1+60x5}
    alert_rule_test:
      - {eval_time: 1m, alertname: WeirNoEvents, exp_alerts: []}
      - eval_time: 2m
        alertname: WeirNoEvents
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Jetstream has sent no event for 2 minutes.}

  - name: The tenth failed connection
    interval: 1m
    input_series:
      - {series: 'weir_ingest_failed_connects', values: 0+1x10 0}
    alert_rule_test:
      - {eval_time: 9m, alertname: WeirReconnectsFailing, exp_alerts: []}
      - eval_time: 10m
        alertname: WeirReconnectsFailing
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: Ten connections to Jetstream in a row have failed.}
      - {eval_time: 11m, alertname: WeirReconnectsFailing, exp_alerts: []}

  - name: A backfill queue that stands still
    interval: 1m
    input_series:
      - {series: 'weir_ingest_backfill_queue_depth', values: 50x29 51x30}
    alert_rule_test:
      - {eval_time: 29m, alertname: WeirBackfillStuck, exp_alerts: []}
      - eval_time: 45m
        alertname: WeirBackfillStuck
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The backfill queue is over 50 and is not shrinking.}

  - name: A new member fills the backfill queue, and it drains
    interval: 1m
    input_series:
      - {series: 'weir_ingest_backfill_queue_depth', values: 0x14 5000-50x60}
    alert_rule_test:
      - {eval_time: 24m, alertname: WeirBackfillStuck, exp_alerts: []}
      - {eval_time: 31m, alertname: WeirBackfillStuck, exp_alerts: []}
      - {eval_time: 60m, alertname: WeirBackfillStuck, exp_alerts: []}

  - name: The database passes 3 GB
    interval: 1m
    input_series:
      - {series: 'weir_database_size_bytes', values: 2900000000x9 3100000000x10}
    alert_rule_test:
      - {eval_time: 9m, alertname: WeirDatabaseLarge, exp_alerts: []}
      - eval_time: 15m
        alertname: WeirDatabaseLarge
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The database is over 3 GB.}

  - name: One failed message, until it is replayed
    interval: 1m
    input_series:
      - {series: 'weir_queue_failed_messages{queue="query-api.post-created"}', values: 0 1 0}
      - {series: 'weir_queue_failed_messages{queue="query-api.post-deleted"}', values: 0 0 0}
    alert_rule_test:
      - {eval_time: 0m, alertname: WeirMessagesFailed, exp_alerts: []}
      - eval_time: 1m
        alertname: WeirMessagesFailed
        exp_alerts:
          - exp_labels: {severity: warning, queue: query-api.post-created}
            exp_annotations: {summary: The error queue of query-api.post-created is not empty.}
      - {eval_time: 2m, alertname: WeirMessagesFailed, exp_alerts: []}

  - name: Hourly purges that stop
    interval: 1m
    input_series:
      - {series: 'weir_purge_last_completed_seconds', values: 0x61 3700x140}
    alert_rule_test:
      - {eval_time: 170m, alertname: WeirPurgeMissed, exp_alerts: []}
      - eval_time: 185m
        alertname: WeirPurgeMissed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: A purge is an hour overdue.}

  - name: No purge on record
    interval: 1m
    input_series: []
    alert_rule_test:
      - {eval_time: 59m, alertname: WeirPurgeMissed, exp_alerts: []}
      - eval_time: 61m
        alertname: WeirPurgeMissed
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: A purge is an hour overdue.}
