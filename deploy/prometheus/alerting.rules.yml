groups:
  - name: headwater-alerts
    rules:
      - alert: HeadwaterDown
        expr: up{job=~"headwater.*"} == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          action: >-
            Read the service's log, and start it again. Viewers play on only as far as their peers can carry them.

      - alert: HeadwaterViewersStall
        expr: headwater:stalled:ratio5m > 0.01 and on () sum(headwater_viewers) >= 10
        for: 5m
        labels: {severity: page}
        annotations:
          summary: Viewers spend {{ $value | humanizePercentage }} of their time stalled.
          action: >-
            If the Swarm dashboard shows queued peers, raise --egress-limit. If not, see on Overview whether one
            title or one kind of viewer has the stalls.

      - alert: HeadwaterSlowStart
        expr: >-
          headwater:startup_seconds:p95_5m > 5 and on () sum(increase(headwater_viewing_startup_seconds_count[5m])) >=
          20
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: One viewer in twenty waits {{ $value | humanizeDuration }} or more to start.
          action: >-
            The first seconds come from the origin, so check its egress and its processor. Shorter segments or a
            lower first rendition start sooner.

      - alert: HeadwaterLowOffload
        expr: >-
          headwater:offload:ratio5m < 0.5 and on () max(sum by (title) (headwater_title_viewers{title!="(others)"}))
          >= 20
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: >-
            Peers carry only {{ $value | humanizePercentage }} of the bytes, though a title has an audience.
          action: >-
            See the origin's bytes by reason on Swarm. 'http' means players that are not peers; 'deadline' and 'reader'
            mean peers that cannot reach each other, so check the tracker and STUN.

      - alert: HeadwaterOriginFull
        expr: >-
          sum(rate(headwater_origin_refusals_total[5m])) > 0 or max(min_over_time(headwater_origin_waiting_peers[2m]))
          > 10
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "The origin is at its egress limit: it turns newcomers away, or keeps peers in line."
          action: >-
            Raise --egress-limit if the link and the budget allow. Those who play are served first, so newcomers are
            the ones who wait.

      - alert: HeadwaterTrackerRefuses
        expr: >-
          sum(rate(headwater_tracker_requests_total{outcome="refused"}[5m])) > 1 and
          sum(rate(headwater_tracker_requests_total{outcome="refused"}[5m])) > 0.25 *
          sum(rate(headwater_tracker_requests_total[5m]))
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: The tracker refuses more than a quarter of its requests.
          action: >-
            Check that it has the same database as the server. Clients of a deleted title, and p2p-media-loader
            without --foreign-swarms, are refused too.

      - alert: HeadwaterViewingsNotStored
        expr: >-
          increase(headwater_viewings_write_failures_total[2m]) > 0 or increase(headwater_viewings_dropped_total[2m])
          > 0
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.instance }} cannot store viewings as they come."
          action: >-
            Check PostgreSQL and its disk. Delivery and metrics are not affected, but publishing may be, and past
            200,000 waiting viewings further updates are lost.

      - alert: HeadwaterRedisAway
        expr: headwater_redis_up == 0 or headwater_journal_lag_seconds > 1
        for: 2m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.instance }} cannot reach Redis, or has fallen behind it."
          action: >-
            Check Redis, its memory, and this replica's processor. Viewers play on, but each replica works by itself,
            so the origin sends more, and no replica can start while Redis is away.

      - alert: HeadwaterBucketFails
        expr: increase(headwater_media_cache_failures_total[2m]) > 0
        for: 3m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} cannot read media from its bucket."
          action: >-
            The server's log has the store's answer. Check the credentials, the store, and the room on the cache's
            disk. Only what is in the cache, or with peers, plays.

      - alert: HeadwaterHeapFull
        expr: >-
          min_over_time((sum by (instance) (jvm_memory_used_bytes{job=~"headwater.*", area="heap"}) / sum by
          (instance) (jvm_memory_max_bytes{job=~"headwater.*", area="heap"} > 0))[5m:]) > 0.85
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} has used over 85% of its heap for minutes."
          action: Give it more, as in JAVA_OPTS=-Xmx4g, and start it again at a quiet time.
