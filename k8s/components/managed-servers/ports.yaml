# Copies the servers' ports from servers.env into the network policy.
- source:
    kind: ConfigMap
    name: settings
    fieldPath: data.PGPORT
  targets:
    - select: {name: call-managed-servers}
      fieldPaths: [spec.egress.0.ports.0.port]

# A replacement can cut a value only once, so "5671/weir" and "6380,ssl=true" pass through annotations.
- source:
    kind: ConfigMap
    name: settings
    fieldPath: data.RABBITMQ_SERVER
    options: {delimiter: ":", index: 1}
  targets:
    - select: {name: call-managed-servers}
      fieldPaths: [metadata.annotations.weir/rabbitmq]
- source:
    name: call-managed-servers
    fieldPath: metadata.annotations.weir/rabbitmq
    options: {delimiter: /, index: 0}
  targets:
    - select: {name: call-managed-servers}
      fieldPaths: [spec.egress.0.ports.1.port]
- source:
    kind: ConfigMap
    name: settings
    fieldPath: data.REDIS_SERVER
    options: {delimiter: ":", index: 1}
  targets:
    - select: {name: call-managed-servers}
      fieldPaths: [metadata.annotations.weir/redis]
- source:
    name: call-managed-servers
    fieldPath: metadata.annotations.weir/redis
    options: {delimiter: ",", index: 0}
  targets:
    - select: {name: call-managed-servers}
      fieldPaths: [spec.egress.0.ports.2.port]
