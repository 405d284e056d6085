#!/usr/bin/env bash
# Runs the core under the thread sanitizer, and the tests under the address and undefined-behaviour
# ones. It needs GCC on Linux, and the packages that tools/test.R installs.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

g++ -std=c++17 -O1 -g -fsanitize=thread -pthread -Isrc -o "$scratch/race_check" tools/race_check.cpp \
  src/core/{atoms,checkpoint,collect,diagnostics,histogram,p_value,runner,weights}.cpp
# The thread sanitizer cannot map its memory under full address randomisation.
setarch -R "$scratch/race_check"

flags="-fsanitize=address,undefined -fno-sanitize-recover=all"
printf 'CXX17FLAGS = -O1 -g1 -w %s\nLDFLAGS += %s\n' "$flags" "$flags" >"$scratch/Makevars"
mkdir "$scratch/library" "$scratch/exactable"
cp -r DESCRIPTION NAMESPACE R inst src "$scratch/exactable"
R_MAKEVARS_USER="$scratch/Makevars" MAKEFLAGS="-j$(nproc)" \
  R CMD INSTALL --preclean --no-test-load -l "$scratch/library" "$scratch/exactable" >/dev/null

# R itself keeps memory to the end, so the leak checker would report only that.
R_LIBS="$scratch/library" ASAN_OPTIONS=detect_leaks=0 \
  LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
  Rscript -e 'testthat::test_dir("tests/testthat", package = "exactable",
    load_package = "installed", reporter = "summary")'
