# Build contracts/ first: that puts Google's annotations in artifacts/proto-imports.
version: v2
modules:
  - path: contracts/proto
  - path: artifacts/proto-imports
lint:
  use:
    - STANDARD
  except:
    # Google's API guidelines return the resource itself, and internal calls pass public messages on unchanged.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
  ignore:
    - artifacts/proto-imports
  ignore_only:
    # A signal is undone with the message that recorded it.
    RPC_REQUEST_STANDARD_NAME:
      - contracts/proto/weir/v1/signals.proto
breaking:
  use:
    - FILE
  ignore:
    - artifacts/proto-imports
