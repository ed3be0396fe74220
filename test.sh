#!/usr/bin/env bash
# Builds everything and runs every test. Further arguments go to dotnet test, such as --filter Sweep.
set -euo pipefail
cd "$(dirname "$0")"

# The browser tests use the Chromium that CHROMIUM names, or an installed one, or else a build from npm kept in artifacts/.
find_chromium() {
  command -v chromium || command -v chromium-browser || command -v google-chrome || node tests/fetch-chromium.js
}
CHROMIUM=${CHROMIUM:-$(find_chromium)}
export CHROMIUM

dotnet build SupplyChainService.sln --configuration Release

# One project at a time: each keeps the cores busy by itself.
dotnet test SupplyChainService.sln --configuration Release --no-build -maxcpucount:1 "$@"
