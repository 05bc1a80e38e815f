#!/usr/bin/env bash
# Measures hetcov and its peers in one run, prints a table and writes it to results/benchmark.json.
# It takes about ten minutes, and needs two idle cores.
#
#   tests/benchmarks/run.sh [SECTION...]      of: paper scale wide stages scheduling reading reporting
set -euo pipefail
# shellcheck source=jobs/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../jobs/lib/setup.sh"
show_help_if_asked "$@"

ensure_build_tools doctest-dev librapidcheck-dev r-cran-rspectra libopenblas0-pthread
ensure_venv test,benchmark
build_in "$root/build" -DHETCOV_BUILD_TESTS=ON
"$venv/bin/python" "$root/tests/benchmarks/benchmark.py" "$root/build/hetcov" results/benchmark.json "$@"
