#!/usr/bin/env bash
# Builds everything and runs every test. Further arguments go to dotnet test, such as --filter Sweep.
set -euo pipefail
cd "$(dirname "$0")"

CHROMIUM=${CHROMIUM:-$(node tests/find-chromium.js)}
export CHROMIUM

dotnet build SupplyChainService.sln --configuration Release

# One project at a time: each keeps the cores busy by itself.
dotnet test SupplyChainService.sln --configuration Release --no-build -maxcpucount:1 "$@"
