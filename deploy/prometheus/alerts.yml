# Every replica reports the same shared state, so gauges take `max`. Counters are a replica's own, so they are summed.
# The chart narrows each selector of the job to its own namespace.
groups:
  - name: shiftloom.rosters
    rules:
      - alert: ShiftloomPublicationOverdue
        expr: max by (namespace) (shiftloom_publication_overdue_seconds{job="shiftloom"}) > 900
        labels:
          severity: critical
        annotations:
          summary: A roster is {{ $value | humanizeDuration }} past its deadline.
          runbook: docs/guides/monitor.md#shiftloompublicationoverdue

      - alert: ShiftloomForecastMissing
        expr: max by (namespace) (shiftloom_sites_forecast_missing{job="shiftloom"}) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} site(s) have a week due and no forecast for it."
          runbook: docs/guides/monitor.md#shiftloomforecastmissing

      - alert: ShiftloomDemandUncovered
        expr: max by (namespace) (shiftloom_uncovered_seconds{job="shiftloom"}) / 3600 > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: The newest rosters leave {{ $value | humanize }} person-hours uncovered.
          runbook: docs/guides/monitor.md#shiftloomdemanduncovered

      # The gauge keeps this firing after the counter has gone quiet, or has been lost with its replica.
      - alert: ShiftloomSolvesFailing
        expr: |
          max by (namespace) (shiftloom_sites{job="shiftloom", state="failed"}) > 0
          or
          sum by (namespace) (increase(shiftloom_jobs_total{job="shiftloom", kind="plan", outcome=~"retried|failed"}[30m])) >= 3
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Solves are crashing or running out of time.
          runbook: docs/guides/monitor.md#shiftloomsolvesfailing

  - name: shiftloom.learning
    rules:
      - alert: ShiftloomModelsStale
        expr: max by (namespace) (shiftloom_oldest_model_age_seconds{job="shiftloom"}) > 15 * 86400
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: A site's models have not been retrained for over 15 days.
          runbook: docs/guides/monitor.md#shiftloommodelsstale

      - alert: ShiftloomRetrainingStuck
        expr: max by (namespace) (shiftloom_retrain_wait_seconds{job="shiftloom"}) > 3600
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: History has waited over an hour to be learned.
          runbook: docs/guides/monitor.md#shiftloomretrainingstuck

  - name: shiftloom.pipeline
    rules:
      - alert: ShiftloomDeadLetters
        expr: max by (namespace) (shiftloom_dead_letters_waiting{job="shiftloom"}) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} event(s) could not be applied and are waiting."
          runbook: docs/guides/monitor.md#shiftloomdeadletters

      - alert: ShiftloomFutureEvents
        expr: max by (namespace) (shiftloom_future_events_standing{job="shiftloom"}) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} event(s) are dated ahead, and beat every correction."
          runbook: docs/guides/monitor.md#shiftloomfutureevents

      # A backlog that is shrinking is a bulk import or a shared deadline, and needs nobody.
      - alert: ShiftloomConsumerLag
        expr: |
          max by (namespace, topic) (shiftloom_consumer_lag_messages{job="shiftloom"})
            >= max by (namespace, topic) (shiftloom_consumer_lag_messages{job="shiftloom"} offset 10m)
          and
          max by (namespace, topic) (min_over_time(shiftloom_consumer_lag_messages{job="shiftloom"}[10m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} message(s) wait on {{ $labels.topic }}, and the backlog is not shrinking."
          runbook: docs/guides/monitor.md#shiftloomconsumerlag

      - alert: ShiftloomOutboxStuck
        expr: max by (namespace) (shiftloom_outbox_age_seconds{job="shiftloom"}) > 120
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Messages are stored and not being published.
          runbook: docs/guides/monitor.md#shiftloomoutboxstuck

      # Without the database or any replica, the gauges above vanish and their alerts fall silent.
      - alert: ShiftloomDependencyDown
        expr: min by (namespace, dependency) (shiftloom_dependency_up{job="shiftloom"}) == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: A replica cannot reach the {{ $labels.dependency }}.
          runbook: docs/guides/monitor.md#shiftloomdependencydown

      - alert: ShiftloomDown
        expr: absent(shiftloom_dependency_up{job="shiftloom"})
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Prometheus can scrape no replica.
          runbook: docs/guides/monitor.md#shiftloomdown
