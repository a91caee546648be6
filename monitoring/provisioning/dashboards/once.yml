apiVersion: 1
providers:
  - name: once
    type: file
    options:
      path: /etc/grafana/dashboards
