groups:
  - name: headwater-recording
    rules:
      # The origin counts these bytes itself, so they include players that send no reports.
      - record: headwater:origin_sent_bytes:rate5m
        expr: sum(rate(headwater_origin_sent_bytes_total[5m]))
      - record: headwater:peer_sent_bytes:rate5m
        expr: sum(rate(headwater_viewer_received_bytes_total{source="peers"}[5m]))
      # While nobody is watching, the ratios are absent rather than 0 or NaN.
      - record: headwater:offload:ratio5m
        expr: >
          headwater:peer_sent_bytes:rate5m
          / (headwater:peer_sent_bytes:rate5m + headwater:origin_sent_bytes:rate5m > 0)
      - record: headwater:stalled:ratio5m
        expr: >
          sum(rate(headwater_viewer_stalled_seconds_total[5m]))
          / (sum(rate(headwater_viewer_stalled_seconds_total[5m])) + sum(rate(headwater_viewer_watched_seconds_total[5m])) > 0)
      - record: headwater:continuity:ratio5m
        expr: >
          1 - sum(rate(headwater_viewer_late_parts_total[5m])) / (sum(rate(headwater_viewer_parts_total[5m])) > 0)
      - record: headwater:startup_seconds:p95_5m
        expr: histogram_quantile(0.95, sum by (le) (rate(headwater_viewing_startup_seconds_bucket[5m]))) >= 0
