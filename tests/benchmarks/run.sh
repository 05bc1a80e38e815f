#!/usr/bin/env bash
# Measures hetcov and its peers in one run, prints a table and writes it to results/benchmark.json.
# It takes about half an hour, and needs two idle cores.
#
#   tests/benchmarks/run.sh [SECTION...]      of: paper scale faint million transition wide many snapshots study stages scheduling workers boundary reading packages reporting
#   tests/benchmarks/run.sh peers [--help]    accuracy beside Leiden, python3-graph-tool (if installed) and others
#   tests/benchmarks/run.sh many_blocks       -k auto beside Leiden on a large network; see --help
#   tests/benchmarks/run.sh with_help FOLDER...   known labels and missing edges on real networks
#   tests/benchmarks/run.sh rivals [--help]   the built-in rivals beside independent implementations
#   tests/benchmarks/run.sh large [PART...]   of: simulation (10,000 ranks), study (10⁸ results); needs 45 GB of disk
set -euo pipefail
# shellcheck source=jobs/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../jobs/lib/setup.sh"
show_help_if_asked "$@"

if [[ ${1:-} =~ ^(peers|many_blocks|with_help)$ ]]; then
  ensure_program
  ensure_venv benchmark
  exec "$venv/bin/python" "$root/tests/benchmarks/$1.py" "$HETCOV" "${@:2}"
fi

ensure_build_tools doctest-dev librapidcheck-dev r-cran-rspectra r-cran-matrix r-cran-data.table libopenblas0-pthread
ensure_venv test,benchmark
ensure_package_tools
build_in "$root/build" -DHETCOV_BUILD_TESTS=ON "${package_options[@]}"
if [[ ${1:-} == rivals ]]; then
  cmake --install "$root/build" --component python --prefix "$root/build/python" >&2
  PYTHONPATH=$root/build/python exec "$venv/bin/python" "$root/tests/benchmarks/rival_accuracy.py" "${@:2}"
fi
if [[ ${1:-} == large ]]; then
  cmake --build "$root/build" --target hetcov_instant hetcov_simulate >&2
  exec "$venv/bin/python" "$root/tests/benchmarks/large.py" "$root/build" "$root/build" "${@:2}"
fi
"$venv/bin/python" "$root/tests/benchmarks/benchmark.py" "$root/build/hetcov" results/benchmark.json "$@"
