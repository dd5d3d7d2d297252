# promtool test rules deploy/prometheus/alerts_test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: A roster is overdue after 15 minutes, once for all replicas, until it is published
    interval: 1m
    input_series:
      - { series: 'shiftloom_publication_overdue_seconds{job="shiftloom", instance="a"}', values: 0+60x20 0 }
      - { series: 'shiftloom_publication_overdue_seconds{job="shiftloom", instance="b"}', values: 0+60x20 0 }
    alert_rule_test:
      - { alertname: ShiftloomPublicationOverdue, eval_time: 15m }
      - alertname: ShiftloomPublicationOverdue
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: A roster is 16m 0s past its deadline.
              runbook: docs/guides/monitor.md#shiftloompublicationoverdue
      - { alertname: ShiftloomPublicationOverdue, eval_time: 21m }

  - name: Missing forecasts are counted once, and only in their own namespace
    interval: 1m
    input_series:
      - { series: 'shiftloom_sites_forecast_missing{job="shiftloom", namespace="live", instance="a"}', values: 2x10 0 }
      - { series: 'shiftloom_sites_forecast_missing{job="shiftloom", namespace="live", instance="b"}', values: 2x10 0 }
      - { series: 'shiftloom_sites_forecast_missing{job="shiftloom", namespace="trial"}', values: 0x11 }
    alert_rule_test:
      - { alertname: ShiftloomForecastMissing, eval_time: 4m }
      - alertname: ShiftloomForecastMissing
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, namespace: live }
            exp_annotations:
              summary: 2 site(s) have a week due and no forecast for it.
              runbook: docs/guides/monitor.md#shiftloomforecastmissing
      - { alertname: ShiftloomForecastMissing, eval_time: 11m }

  - name: A manager has half an hour to cover open shifts
    interval: 1m
    input_series:
      - { series: 'shiftloom_uncovered_seconds{job="shiftloom"}', values: 27000x40 0 }
    alert_rule_test:
      - { alertname: ShiftloomDemandUncovered, eval_time: 29m }
      - alertname: ShiftloomDemandUncovered
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The newest rosters leave 7.5 person-hours uncovered.
              runbook: docs/guides/monitor.md#shiftloomdemanduncovered
      - { alertname: ShiftloomDemandUncovered, eval_time: 41m }

  - name: One retried solve is not a failure, and many are
    interval: 1m
    input_series:
      - { series: 'shiftloom_jobs_total{job="shiftloom", kind="plan", outcome="retried"}', values: 0x5 1x34 2+1x20 }
      - { series: 'shiftloom_jobs_total{job="shiftloom", kind="plan", outcome="done"}', values: 0+5x60 }
      - { series: 'shiftloom_sites{job="shiftloom", state="failed"}', values: 0x60 }
    alert_rule_test:
      - { alertname: ShiftloomSolvesFailing, eval_time: 30m }
      - alertname: ShiftloomSolvesFailing
        eval_time: 55m
        exp_alerts: &solves-failing
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Solves are crashing or running out of time.
              runbook: docs/guides/monitor.md#shiftloomsolvesfailing

  - name: A site that has failed keeps the alert up until it is solved
    interval: 1m
    input_series:
      - { series: 'shiftloom_sites{job="shiftloom", state="failed"}', values: 1x120 0 }
      - { series: 'shiftloom_sites{job="shiftloom", state="published"}', values: 9x121 }
    alert_rule_test:
      - { alertname: ShiftloomSolvesFailing, eval_time: 2h, exp_alerts: *solves-failing }
      - { alertname: ShiftloomSolvesFailing, eval_time: 121m }

  - name: Models are stale after 15 days, so history may come fortnightly
    interval: 1m
    input_series:
      - { series: 'shiftloom_oldest_model_age_seconds{job="shiftloom"}', values: 1209600x90 1296060+60x70 0 }
    alert_rule_test:
      - { alertname: ShiftloomModelsStale, eval_time: 90m }
      - alertname: ShiftloomModelsStale
        eval_time: 155m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: A site's models have not been retrained for over 15 days.
              runbook: docs/guides/monitor.md#shiftloommodelsstale
      - { alertname: ShiftloomModelsStale, eval_time: 162m }

  - name: History must be learned within an hour
    interval: 1m
    input_series:
      - { series: 'shiftloom_retrain_wait_seconds{job="shiftloom"}', values: 0+60x70 0 }
    alert_rule_test:
      - { alertname: ShiftloomRetrainingStuck, eval_time: 60m }
      - alertname: ShiftloomRetrainingStuck
        eval_time: 70m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: History has waited over an hour to be learned.
              runbook: docs/guides/monitor.md#shiftloomretrainingstuck
      - { alertname: ShiftloomRetrainingStuck, eval_time: 71m }

  - name: Dead letters alert until they are dealt with
    interval: 1m
    input_series:
      - { series: 'shiftloom_dead_letters_waiting{job="shiftloom"}', values: 0x9 3x110 0 }
    alert_rule_test:
      - { alertname: ShiftloomDeadLetters, eval_time: 9m }
      - alertname: ShiftloomDeadLetters
        eval_time: 2h
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 3 event(s) could not be applied and are waiting.
              runbook: docs/guides/monitor.md#shiftloomdeadletters
      - { alertname: ShiftloomDeadLetters, eval_time: 121m }

  - name: Events that are dated ahead alert until they are overruled
    interval: 1m
    input_series:
      - { series: 'shiftloom_future_events_standing{job="shiftloom"}', values: 0x9 2x50 0 }
    alert_rule_test:
      - { alertname: ShiftloomFutureEvents, eval_time: 20m }
      - alertname: ShiftloomFutureEvents
        eval_time: 1h
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 2 event(s) are dated ahead, and beat every correction.
              runbook: docs/guides/monitor.md#shiftloomfutureevents
      - { alertname: ShiftloomFutureEvents, eval_time: 61m }

  - name: A stuck or growing backlog alerts, and a draining or passing one does not
    interval: 1m
    input_series:
      - { series: 'shiftloom_consumer_lag_messages{job="shiftloom", topic="demand-forecasts"}', values: 1x30 }
      - { series: 'shiftloom_consumer_lag_messages{job="shiftloom", topic="workforce"}', values: 100+10x30 }
      - { series: 'shiftloom_consumer_lag_messages{job="shiftloom", topic="jobs"}', values: 9000-100x30 }
      - { series: 'shiftloom_consumer_lag_messages{job="shiftloom", topic="schedule-requests"}', values: 0x30 }
      - { series: 'shiftloom_consumer_lag_messages{job="shiftloom", topic="attendance-history"}', values: 0x14 5x5 0 9x8 }
    alert_rule_test:
      - { alertname: ShiftloomConsumerLag, eval_time: 19m }
      - alertname: ShiftloomConsumerLag
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, topic: demand-forecasts }
            exp_annotations:
              summary: 1 message(s) wait on demand-forecasts, and the backlog is not shrinking.
              runbook: docs/guides/monitor.md#shiftloomconsumerlag
          - exp_labels: { severity: warning, topic: workforce }
            exp_annotations:
              summary: 400 message(s) wait on workforce, and the backlog is not shrinking.
              runbook: docs/guides/monitor.md#shiftloomconsumerlag

  - name: An outbox that only ages is stuck
    interval: 1m
    input_series:
      - { series: 'shiftloom_outbox_age_seconds{job="shiftloom"}', values: 0+60x10 0 }
    alert_rule_test:
      - { alertname: ShiftloomOutboxStuck, eval_time: 7m }
      - alertname: ShiftloomOutboxStuck
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Messages are stored and not being published.
              runbook: docs/guides/monitor.md#shiftloomoutboxstuck
      - { alertname: ShiftloomOutboxStuck, eval_time: 11m }

  - name: A broker's restart is ridden out, and one replica cut off from the database is not
    interval: 1m
    input_series:
      - { series: 'shiftloom_dependency_up{job="shiftloom", dependency="broker", instance="a"}', values: 1x7 0x2 }
      - { series: 'shiftloom_dependency_up{job="shiftloom", dependency="database", instance="a"}', values: 1x10 }
      - { series: 'shiftloom_dependency_up{job="shiftloom", dependency="database", instance="b"}', values: 0x10 }
    alert_rule_test:
      - { alertname: ShiftloomDependencyDown, eval_time: 4m }
      - alertname: ShiftloomDependencyDown
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, dependency: database }
            exp_annotations:
              summary: A replica cannot reach the database.
              runbook: docs/guides/monitor.md#shiftloomdependencydown

  - name: The service is down once its last replica is
    interval: 1m
    input_series:
      - { series: 'shiftloom_dependency_up{job="shiftloom", instance="a"}', values: 1 stale }
      - { series: 'shiftloom_dependency_up{job="shiftloom", instance="b"}', values: 1x10 stale }
    alert_rule_test:
      - { alertname: ShiftloomDown, eval_time: 15m }
      - alertname: ShiftloomDown
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical, job: shiftloom }
            exp_annotations:
              summary: Prometheus can scrape no replica.
              runbook: docs/guides/monitor.md#shiftloomdown
