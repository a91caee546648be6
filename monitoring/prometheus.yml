global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - once-rules.yml

scrape_configs:
  - job_name: once-sample
    metrics_path: /actuator/prometheus
    static_configs:
      - targets: ["127.0.0.1:8080"]
