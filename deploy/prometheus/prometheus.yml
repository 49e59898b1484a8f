# Scrapes a Headwater origin and loads its rules. The dashboards and the rules expect a service's job to begin with
# "headwater", and a load test's to be "loadtest".
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - recording.rules.yml
  - alerting.rules.yml

scrape_configs:
  - job_name: headwater
    static_configs:
      - targets: ["127.0.0.1:8080"]

  # For: headwater loadtest --listen 127.0.0.1:9464
  - job_name: loadtest
    scrape_interval: 5s
    static_configs:
      - targets: ["127.0.0.1:9464"]
