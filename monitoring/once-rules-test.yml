# promtool test rules once-rules-test.yml
# Each case has one series that must alert, beside neighbours that must not.
rule_files:
  - once-rules.yml
evaluation_interval: 1m

tests:
  - name: a hit ratio that collapses, but not one that dips, was always low, or has too few calls
    interval: 1m
    input_series:
      - {series: 'once_gets_total{job="shop",bean="b",method="falls",result="hit"}', values: 0+90x120 10810+10x40}
      - {series: 'once_gets_total{job="shop",bean="b",method="falls",result="miss"}', values: 0+10x120 1290+90x40}
      - {series: 'once_gets_total{job="shop",bean="b",method="dips",result="hit"}', values: 0+90x120 10860+60x40}
      - {series: 'once_gets_total{job="shop",bean="b",method="dips",result="miss"}', values: 0+10x120 1240+40x40}
      - {series: 'once_gets_total{job="shop",bean="b",method="low",result="hit"}', values: 0+20x120 2400+0x40}
      - {series: 'once_gets_total{job="shop",bean="b",method="low",result="miss"}', values: 0+80x161}
      - {series: 'once_gets_total{job="shop",bean="b",method="quiet",result="hit"}', values: 0+90x120 10800+0x40}
      - {series: 'once_gets_total{job="shop",bean="b",method="quiet",result="miss"}', values: 0+1x161}
      - {series: 'once_gets_total{job="shop",bean="b",method="off",result="hit"}', values: 0+90x120 10800+0x40}
      - {series: 'once_gets_total{job="shop",bean="b",method="off",result="bypass"}', values: 0+0x120 90+90x40}
    alert_rule_test:
      - {alertname: OnceHitRatioCollapsed, eval_time: 130m}
      - alertname: OnceHitRatioCollapsed
        eval_time: 150m
        exp_alerts:
          - exp_labels: {severity: warning, job: shop, bean: b, method: falls}
            exp_annotations:
              summary: The hit ratio of b.falls fell to 10%
              description: Look for frequent flushes, or an argument that now differs on every call.

  - name: runs that keep failing, but not rare failures or an idle method
    interval: 1m
    input_series:
      - {series: 'once_loads_seconds_count{job="shop",bean="b",method="broken",result="failure"}', values: 0+5x20}
      - {series: 'once_loads_seconds_count{job="shop",bean="b",method="broken",result="success"}', values: 0+15x20}
      - {series: 'once_loads_seconds_count{job="shop",bean="b",method="rare",result="failure"}', values: 0+1x20}
      - {series: 'once_loads_seconds_count{job="shop",bean="b",method="rare",result="success"}', values: 0+19x20}
      - {series: 'once_loads_seconds_count{job="shop",bean="b",method="idle",result="failure"}', values: 7+0x20}
      - {series: 'once_loads_seconds_count{job="shop",bean="b",method="idle",result="success"}', values: 0+0x20}
    alert_rule_test:
      - {alertname: OnceRunsFailing, eval_time: 9m}
      - alertname: OnceRunsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, job: shop, bean: b, method: broken}
            exp_annotations:
              summary: 25% of the runs of b.broken fail
              description: Check what the method calls. A failure is not remembered, so it keeps being tried.

  - name: stale answers that go on, but not a single one
    interval: 1m
    input_series:
      - {series: 'once_gets_total{job="shop",bean="b",method="outage",result="stale"}', values: 0+3x20}
      - {series: 'once_gets_total{job="shop",bean="b",method="blip",result="stale"}', values: 0+0x11 1+0x8}
      - {series: 'once_gets_total{job="shop",bean="b",method="blip",result="hit"}', values: 0+50x20}
    alert_rule_test:
      - alertname: OnceServingStale
        eval_time: 14m
        exp_alerts:
          - exp_labels: {severity: warning, job: shop, bean: b, method: outage}
            exp_annotations:
              summary: b.outage answers with expired values
              description: Its runs fail. Callers will see the failures when staleOnError runs out.

  - name: a bean left off on one instance, but not one switched back on
    interval: 1m
    input_series:
      - {series: 'once_enabled{job="shop",instance="1",bean="forgotten",method="m"}', values: 0+0x70}
      - {series: 'once_enabled{job="shop",instance="2",bean="forgotten",method="m"}', values: 1+0x70}
      - {series: 'once_enabled{job="shop",instance="1",bean="restored",method="m"}', values: 0+0x50 1+0x20}
    alert_rule_test:
      - {alertname: OnceBeanLeftDisabled, eval_time: 59m}
      - alertname: OnceBeanLeftDisabled
        eval_time: 61m
        exp_alerts:
          - exp_labels: {severity: warning, job: shop, bean: forgotten}
            exp_annotations:
              summary: forgotten has been disabled for an hour
              description: Check its own switch and the global one at /actuator/once, on every instance.

  - name: much eviction by size, but not a little, or expiry
    interval: 1m
    input_series:
      - {series: 'once_evictions_total{job="shop",bean="b",method="small",cause="size"}', values: 0+40x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="small",result="miss"}', values: 0+40x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="small",result="hit"}', values: 0+60x30}
      - {series: 'once_evictions_total{job="shop",bean="b",method="fits",cause="size"}', values: 0+2x30}
      - {series: 'once_evictions_total{job="shop",bean="b",method="fits",cause="expired"}', values: 0+38x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="fits",result="miss"}', values: 0+40x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="fits",result="hit"}', values: 0+60x30}
    alert_rule_test:
      - {alertname: OnceEvictingBySize, eval_time: 14m}
      - alertname: OnceEvictingBySize
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: info, job: shop, bean: b, method: small}
            exp_annotations:
              summary: b.small evicts an entry on 40% of its calls
              description: Its keys do not fit. Raise maxSize, or narrow the key.

  - name: much eviction for memory, but not a little, or eviction by size
    interval: 1m
    input_series:
      - {series: 'once_evictions_total{job="shop",bean="b",method="large",cause="memory"}', values: 0+30x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="large",result="miss"}', values: 0+30x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="large",result="hit"}', values: 0+70x30}
      - {series: 'once_evictions_total{job="shop",bean="b",method="fits",cause="memory"}', values: 0+2x30}
      - {series: 'once_evictions_total{job="shop",bean="b",method="fits",cause="size"}', values: 0+38x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="fits",result="miss"}', values: 0+40x30}
      - {series: 'once_gets_total{job="shop",bean="b",method="fits",result="hit"}', values: 0+60x30}
    alert_rule_test:
      - {alertname: OnceEvictingByMemory, eval_time: 14m}
      - alertname: OnceEvictingByMemory
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, job: shop, bean: b, method: large}
            exp_annotations:
              summary: b.large loses a result to the memory budget on 30% of its calls
              description: Its results do not fit. Return less, narrow the key, or raise once.max-memory.

  - name: a single difference, but not an old one, or checks that agree or cannot tell
    interval: 1m
    input_series:
      - {series: 'once_verifications_total{job="shop",bean="b",method="wrong",result="different"}', values: 0+0x9 1+0x20}
      - {series: 'once_verifications_total{job="shop",bean="b",method="right",result="different"}', values: 3+0x30}
      - {series: 'once_verifications_total{job="shop",bean="b",method="right",result="same"}', values: 0+9x30}
      - {series: 'once_verifications_total{job="shop",bean="b",method="right",result="inconclusive"}', values: 0+9x30}
    alert_rule_test:
      - {alertname: OnceResultDiffered, eval_time: 9m}
      - alertname: OnceResultDiffered
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, job: shop, bean: b, method: wrong}
            exp_annotations:
              summary: A cached result of b.wrong differed from a fresh one
              description: Callers may have got wrong answers. The log and /actuator/once name the field that differed.
      - {alertname: OnceResultDiffered, eval_time: 26m}

  - name: a node cut off from Redis, but not one in sync or without a cluster
    interval: 1m
    input_series:
      - {series: 'once_cluster_sync_age_seconds{job="shop",instance="cut-off"}', values: 0+60x10}
      - {series: 'once_cluster_sync_age_seconds{job="shop",instance="in-sync"}', values: 4+0x10}
      - {series: 'once_cluster_sync_age_seconds{job="shop",instance="alone"}', values: 0+0x10}
    alert_rule_test:
      - {alertname: OnceClusterOutOfSync, eval_time: 3m}
      - alertname: OnceClusterOutOfSync
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, job: shop, instance: cut-off}
            exp_annotations:
              summary: cut-off has not synced with Redis for 5m 0s
              description: It may serve values that other nodes have flushed. Check its connection to Redis.
