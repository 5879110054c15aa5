# docs/runbook.md has a section for each. Replicas report the same things, so every rule takes their maximum.
groups:
  - name: weir
    rules:
      - alert: WeirDisconnected
        expr: (max(weir_ingest_connected) or vector(0)) == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: No replica of firehose-ingest has been connected to Jetstream for 5 minutes.}

      - alert: WeirNoEvents
        expr: max(weir_ingest_last_event_age_seconds) > 120
        labels: {severity: warning}
        annotations: {summary: Jetstream has sent no event for 2 minutes.}

      - alert: WeirReconnectsFailing
        expr: max(weir_ingest_failed_connects) >= 10
        labels: {severity: critical}
        annotations: {summary: Ten connections to Jetstream in a row have failed.}

      - alert: WeirBackfillStuck
        expr: >-
          max(weir_ingest_backfill_queue_depth) > 50
          and max(weir_ingest_backfill_queue_depth) >= max(weir_ingest_backfill_queue_depth offset 10m)
        for: 15m
        labels: {severity: warning}
        annotations: {summary: The backfill queue is over 50 and is not shrinking.}

      - alert: WeirDatabaseLarge
        expr: max(weir_database_size_bytes) > 3e9
        for: 5m
        labels: {severity: warning}
        annotations: {summary: The database is over 3 GB.}

      - alert: WeirMessagesFailed
        expr: max by (queue) (weir_queue_failed_messages) > 0
        labels: {severity: warning}
        annotations: {summary: "The error queue of {{ $labels.queue }} is not empty."}

      # Purges are hourly, so this is two hours after the last one, or an hour with none on record.
      - alert: WeirPurgeMissed
        expr: time() - (max(weir_purge_last_completed_seconds) or vector(-Inf)) > 3600
        for: 1h
        labels: {severity: warning}
        annotations: {summary: A purge is an hour overdue.}
