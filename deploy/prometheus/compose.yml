# The same as prometheus.yml, but with the targets of docker-compose.yml.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - recording.rules.yml
  - alerting.rules.yml

scrape_configs:
  - job_name: headwater-server
    static_configs:
      - targets: ["server:9090"]

  - job_name: headwater-tracker
    static_configs:
      - targets: ["tracker:9090"]

  - job_name: loadtest
    scrape_interval: 5s
    static_configs:
      - targets: ["fleet:9464"]
