name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  # Advisories appear, and images change, without a commit.
  schedule: [{cron: "17 5 * * 1"}]

permissions:
  contents: read

env:
  DOTNET_CLI_TELEMETRY_OPTOUT: "1"
  WEIR_SERVERS: private

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - run: .ci/run

  # The shared servers come from Testcontainers. `weir up` and the fault tests run containers of their own.
  testcontainers:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    env:
      WEIR_SERVERS: docker
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - run: .ci/install
      - run: PATH=$PATH:$PWD/artifacts/tools tools/test

  compose:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - run: .ci/try-compose

  kind:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - uses: helm/kind-action@v1
        with: {install_only: true}
      - run: .ci/try-kind

  # No other job needs this one, so a new advisory is reported and stops no build.
  audit:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - run: dotnet restore Platform.sln -p:NuGetAudit=true -p:NuGetAuditMode=all

  packages:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - run: .ci/try-packages
      - uses: actions/upload-artifact@v4
        with: {name: packages, path: artifacts/packages}

  # Built for every change, and pushed for a version's tag.
  image:
    needs: test
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    permissions:
      contents: read
      packages: write
    steps:
      - uses: actions/checkout@v5
      - uses: docker/setup-buildx-action@v3
      - uses: docker/metadata-action@v5
        id: names
        with:
          images: ghcr.io/${{ github.repository }}
          tags: type=semver,pattern={{version}}
      - uses: docker/login-action@v3
        if: github.ref_type == 'tag'
        with:
          registry: ghcr.io
          username: ${{ github.actor }}
          password: ${{ secrets.GITHUB_TOKEN }}
      - uses: docker/build-push-action@v6
        with:
          context: .
          file: deploy/Dockerfile
          platforms: linux/amd64,linux/arm64
          push: ${{ github.ref_type == 'tag' }}
          tags: ${{ steps.names.outputs.tags }}
          labels: ${{ steps.names.outputs.labels }}
          cache-from: type=gha
          cache-to: type=gha,mode=max
