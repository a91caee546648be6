groups:
  - name: once
    rules:
      # Against the method's own past, because a low ratio is normal for some methods.
      - alert: OnceHitRatioCollapsed
        expr: |
          sum by (job, bean, method) (rate(once_gets_total{result="hit"}[10m]))
            / (sum by (job, bean, method) (rate(once_gets_total{result!="bypass"}[10m])) > 0.1)
          < 0.5 * (
            sum by (job, bean, method) (rate(once_gets_total{result="hit"}[6h] offset 10m))
              / sum by (job, bean, method) (rate(once_gets_total{result!="bypass"}[6h] offset 10m))
            > 0.5
          )
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "The hit ratio of {{ $labels.bean }}.{{ $labels.method }} fell to {{ $value | humanizePercentage }}"
          description: Look for frequent flushes, or an argument that now differs on every call.

      - alert: OnceRunsFailing
        expr: |
          sum by (job, bean, method) (rate(once_loads_seconds_count{result="failure"}[5m]))
            / sum by (job, bean, method) (rate(once_loads_seconds_count[5m]))
          > 0.1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of the runs of {{ $labels.bean }}.{{ $labels.method }} fail"
          description: Check what the method calls. A failure is not remembered, so it keeps being tried.

      - alert: OnceServingStale
        expr: sum by (job, bean, method) (rate(once_gets_total{result="stale"}[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.bean }}.{{ $labels.method }} answers with expired values"
          description: Its runs fail. Callers will see the failures when staleOnError runs out.

      - alert: OnceBeanLeftDisabled
        expr: min by (job, bean) (once_enabled) == 0
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.bean }} has been disabled for an hour"
          description: Check its own switch and the global one at /actuator/once, on every instance.

      - alert: OnceEvictingBySize
        expr: |
          sum by (job, bean, method) (rate(once_evictions_total{cause="size"}[10m]))
            / (sum by (job, bean, method) (rate(once_gets_total{result!="bypass"}[10m])) > 0.1)
          > 0.1
        for: 15m
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.bean }}.{{ $labels.method }} evicts an entry on {{ $value | humanizePercentage }} of its calls"
          description: Its keys do not fit. Raise maxSize, or narrow the key.

      # A full budget alone does no harm. It does when results are lost before they are used again.
      - alert: OnceEvictingByMemory
        expr: |
          sum by (job, bean, method) (rate(once_evictions_total{cause="memory"}[10m]))
            / (sum by (job, bean, method) (rate(once_gets_total{result!="bypass"}[10m])) > 0.1)
          > 0.1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.bean }}.{{ $labels.method }} loses a result to the memory budget on {{ $value | humanizePercentage }} of its calls"
          description: Its results do not fit. Return less, narrow the key, or raise once.max-memory.

      - alert: OnceResultDiffered
        expr: sum by (job, bean, method) (increase(once_verifications_total{result="different"}[15m])) > 0
        labels:
          severity: warning
        annotations:
          summary: "A cached result of {{ $labels.bean }}.{{ $labels.method }} differed from a fresh one"
          description: Callers may have got wrong answers. The log and /actuator/once name the field that differed.

      - alert: OnceClusterOutOfSync
        expr: once_cluster_sync_age_seconds > 60
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has not synced with Redis for {{ $value | humanizeDuration }}"
          description: It may serve values that other nodes have flushed. Check its connection to Redis.
