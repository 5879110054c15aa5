global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: weir
    static_configs:
      - targets:
          - firehose-ingest:9090
          - network-crawler:9090
          - activity-fanout:9090
          - query-api:9090
          - dedup-proxy:9090
          - retention-janitor:9090
