# promtool test rules rules.test.yml
rule_files: [recording.rules.yml, alerting.rules.yml]
evaluation_interval: 1m

tests:
  - name: a healthy audience has its figures, and raises nothing
    interval: 1m
    input_series:
      - series: 'up{job="headwater"}'
        values: '1x30'
      - series: 'up{job="loadtest"}'
        values: '0x30'
      - series: 'headwater_origin_sent_bytes_total{reason="http"}'
        values: '0+6000x30'
      - series: 'headwater_viewer_received_bytes_total{source="peers"}'
        values: '0+54000x30'
      - series: 'headwater_viewer_received_bytes_total{source="origin"}'
        values: '0+5000x30'
      - series: 'headwater_viewer_watched_seconds_total'
        values: '0+5970x30'
      - series: 'headwater_viewer_stalled_seconds_total'
        values: '0+30x30'
      - series: 'headwater_viewer_parts_total'
        values: '0+6000x30'
      - series: 'headwater_viewer_late_parts_total'
        values: '0+60x30'
      - series: 'headwater_viewers'
        values: '100x30'
      - series: 'headwater_title_viewers{title="film"}'
        values: '100x30'
      - series: 'headwater_origin_refusals_total'
        values: '7x30'
      - series: 'headwater_origin_waiting_peers'
        values: '0 50 0 50 0 50 0 50 0 50 0 50 0 50 0 50 0 50 0 50 0'
      - series: 'headwater_tracker_requests_total{outcome="refused"}'
        values: '0+120x30'
      - series: 'headwater_tracker_requests_total{outcome="answered"}'
        values: '0+6000x30'
      - series: 'headwater_viewings_write_failures_total'
        values: '0 0 1x28'
      - series: 'jvm_memory_used_bytes{job="headwater", instance="a", area="heap"}'
        values: '90 90 40 90 90 40 90 90 40 90 90 40 90 90 40 90 90 40 90 90 40'
      - series: 'jvm_memory_max_bytes{job="headwater", instance="a", area="heap", id="old"}'
        values: '100x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="1"}'
        values: '0+100x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="5"}'
        values: '0+100x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="10"}'
        values: '0+100x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="+Inf"}'
        values: '0+100x30'
      - series: 'headwater_viewing_startup_seconds_count'
        values: '0+100x30'
    promql_expr_test:
      - expr: round(1000 * headwater:offload:ratio5m)
        eval_time: 20m
        exp_samples: [{labels: '{}', value: 900}]
      - expr: round(1000 * headwater:stalled:ratio5m)
        eval_time: 20m
        exp_samples: [{labels: '{}', value: 5}]
      - expr: round(1000 * headwater:continuity:ratio5m)
        eval_time: 20m
        exp_samples: [{labels: '{}', value: 990}]
      - expr: round(1000 * headwater:startup_seconds:p95_5m)
        eval_time: 20m
        exp_samples: [{labels: '{}', value: 950}]
      - expr: round(headwater:origin_sent_bytes:rate5m)
        eval_time: 20m
        exp_samples: [{labels: '{}', value: 100}]
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples: []

  - name: with nobody watching, the ratios are absent
    interval: 1m
    input_series:
      - series: 'headwater_origin_sent_bytes_total{reason="http"}'
        values: '5x30'
      - series: 'headwater_viewer_received_bytes_total{source="peers"}'
        values: '0x30'
      - series: 'headwater_viewer_watched_seconds_total'
        values: '0x30'
      - series: 'headwater_viewer_stalled_seconds_total'
        values: '0x30'
      - series: 'headwater_viewer_parts_total'
        values: '0x30'
      - series: 'headwater_viewer_late_parts_total'
        values: '0x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="1"}'
        values: '0+0x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="5"}'
        values: '0+0x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="10"}'
        values: '0+0x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="+Inf"}'
        values: '0+0x30'
      - series: 'headwater_viewing_startup_seconds_count'
        values: '0+0x30'
    promql_expr_test:
      - expr: '{__name__=~"headwater:.*(ratio5m|p95_5m)"}'
        eval_time: 20m
        exp_samples: []

  - name: a service that is down pages after a minute
    interval: 1m
    input_series:
      - series: 'up{job="headwater-tracker", instance="a"}'
        values: '1 1 0 0 0'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 2m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 3m
        exp_samples:
          - {labels: '{alertname="HeadwaterDown"}', value: 1}

  - name: stalls page, once the audience is more than a few
    interval: 1m
    input_series:
      - series: 'headwater_viewer_watched_seconds_total'
        values: '0+950x30'
      - series: 'headwater_viewer_stalled_seconds_total'
        values: '0+50x30'
      - series: 'headwater_viewers'
        values: '3x10 40x20'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 14m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 17m
        exp_samples:
          - {labels: '{alertname="HeadwaterViewersStall"}', value: 1}

  - name: slow starts
    interval: 1m
    input_series:
      - series: 'headwater_viewing_startup_seconds_bucket{le="1"}'
        values: '0+5x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="5"}'
        values: '0+5x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="10"}'
        values: '0+10x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="+Inf"}'
        values: '0+10x30'
      - series: 'headwater_viewing_startup_seconds_count'
        values: '0+10x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="HeadwaterSlowStart"}', value: 1}

  - name: one slow start a minute is no trend
    interval: 1m
    input_series:
      - series: 'headwater_viewing_startup_seconds_bucket{le="1"}'
        values: '0+0x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="5"}'
        values: '0+0x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="10"}'
        values: '0+1x30'
      - series: 'headwater_viewing_startup_seconds_bucket{le="+Inf"}'
        values: '0+1x30'
      - series: 'headwater_viewing_startup_seconds_count'
        values: '0+1x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 25m
        exp_samples: []

  - name: low offload counts only where a title has an audience
    interval: 1m
    input_series:
      - series: 'headwater_origin_sent_bytes_total{reason="http"}'
        values: '0+9000x40'
      - series: 'headwater_viewer_received_bytes_total{source="peers"}'
        values: '0+1000x40'
      - series: 'headwater_title_viewers{title="(others)"}'
        values: '500x40'
      - series: 'headwater_title_viewers{title="film"}'
        values: '2x20 30x20'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 38m
        exp_samples:
          - {labels: '{alertname="HeadwaterLowOffload"}', value: 1}

  - name: an origin that turns newcomers away
    interval: 1m
    input_series:
      - series: 'headwater_origin_refusals_total'
        values: '0+3x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 3m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples:
          - {labels: '{alertname="HeadwaterOriginFull"}', value: 1}

  - name: an origin that keeps peers in line
    interval: 1m
    input_series:
      - series: 'headwater_origin_waiting_peers'
        values: '40x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples:
          - {labels: '{alertname="HeadwaterOriginFull"}', value: 1}

  - name: a tracker that refuses
    interval: 1m
    input_series:
      - series: 'headwater_tracker_requests_total{outcome="refused"}'
        values: '0+600x30'
      - series: 'headwater_tracker_requests_total{outcome="answered"}'
        values: '0+600x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="HeadwaterTrackerRefuses"}', value: 1}

  - name: a database that takes no viewings
    interval: 1m
    input_series:
      - series: 'headwater_viewings_write_failures_total{instance="a"}'
        values: '0+12x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 4m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples:
          - {labels: '{alertname="HeadwaterViewingsNotStored"}', value: 1}

  - name: one replica without Redis, one behind it, and one that is well
    interval: 1m
    input_series:
      - series: 'headwater_redis_up{instance="a"}'
        values: '1 0x30'
      - series: 'headwater_journal_lag_seconds{instance="b", journal="swarms"}'
        values: '0 4x30'
      - series: 'headwater_redis_up{instance="c"}'
        values: '1x30'
      - series: 'headwater_journal_lag_seconds{instance="c", journal="swarms"}'
        values: '0.002x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 2m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples:
          - {labels: '{alertname="HeadwaterRedisAway"}', value: 2}

  - name: a bucket that goes on failing
    interval: 1m
    input_series:
      - series: 'headwater_media_cache_failures_total{instance="a"}'
        values: '0+5x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 2m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples:
          - {labels: '{alertname="HeadwaterBucketFails"}', value: 1}

  - name: a heap that stays full
    interval: 1m
    input_series:
      - series: 'jvm_memory_used_bytes{job="headwater", instance="a", area="heap"}'
        values: '95x30'
      - series: 'jvm_memory_max_bytes{job="headwater", instance="a", area="heap", id="old"}'
        values: '100x30'
      - series: 'jvm_memory_max_bytes{job="headwater", instance="a", area="heap", id="eden"}'
        values: '-1x30'
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 3m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 12m
        exp_samples:
          - {labels: '{alertname="HeadwaterHeapFull"}', value: 1}
