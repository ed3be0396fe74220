#!/usr/bin/env bash
# Builds everything and runs every test. Further arguments go to xunit, such as -method '*Sweep*' or -class '*SearchTests'.
set -euo pipefail
cd "$(dirname "$0")"
results=artifacts/test-results/projects
rm -rf $results
mkdir -p $results

CHROMIUM=${CHROMIUM:-$(node tests/find-chromium.js)}
export CHROMIUM
# These processes spend much of their short lives compiling, which is quicker where code need not be mapped twice.
export DOTNET_EnableWriteXorExecute=0

# The analyzers run in every other build, and here too with RunAnalyzers=true, as under .ci/run.
DOTNET_TieredPGO=0 dotnet build SupplyChainService.sln --configuration Release -p:Precompile=true -p:RunAnalyzers="${RunAnalyzers:-false}"
echo "Built in $SECONDS s."

# All projects run at once. Those that only compute take the processor time that the others leave while they wait.
running=()
set -m
for project in tests/*.Tests; do
  name=${project##*/}
  case $name in
    *.Browser.*) niceness=0 ;;
    *.Fault.* | *.Service.*) niceness=3 ;;
    *) niceness=10 ;;
  esac
  nice -n $niceness "$project/bin/Release/net10.0/$name" -noLogo -noColor -result-ctrf "$results/$name.json" "$@" \
    </dev/null >"$results/$name.log" 2>&1 &
  running[$!]=$name
done
set +m

# Interrupted in this way, they still stop their databases.
trap 'kill -INT "${!running[@]}" 2>/dev/null; wait; exit 130' INT TERM
status=0
for process in "${!running[@]}"; do
  wait "$process" || { status=1; cat "$results/${running[$process]}.log"; }
done
node tests/summarise.js $results $SECONDS
exit $status
