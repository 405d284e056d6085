#!/usr/bin/env bash
# Tries the package on stand-ins for the machines that its users have, one at a time.
#
#   tools/platforms.sh [clang] [arm] [windows] [baseline] [newest_r] [tables]
#
# With no argument it runs them all. It needs Debian on x86, and micromamba for the last two. What
# it downloads stays in $EXACTABLE_CACHE, with a log of each row.
set -uo pipefail
cd "$(dirname "$0")/.."
root=$PWD
cache=${EXACTABLE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/exactable}
mkdir -p "$cache"
jobs=$(getconf _NPROCESSORS_ONLN)
export MAKEFLAGS="-j$jobs"

install_debian() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update
  "${as_root[@]}" apt-get install -y --no-install-recommends "$@"
}

headers_of() {
  Rscript -e 'source("tools/setup.R")
    install_needs(read_needs(".", "LinkingTo"))
    cat(system.file("include", package = commandArgs(TRUE)))' "$1"
}

# The headers of the oldest BH that DESCRIPTION allows.
oldest_boost() {
  Rscript -e 'source("tools/setup.R")
    release <- paste0("BH_", read_needs(".", "LinkingTo")[["BH"]])
    folder <- file.path(commandArgs(TRUE), release)
    if (!dir.exists(folder)) {
      address <- paste0(contrib.url(repositories()[["CRAN"]]), "/Archive/BH/", release, ".tar.gz")
      download.file(address, archive <- tempfile(), quiet = TRUE)
      untar(archive, exdir = folder)
    }
    cat(file.path(folder, "BH", "inst", "include"))' "$cache"
}

# build_core BOOST COMPILER [FLAG...] makes core_check.exe in the scratch folder.
build_core() {
  local compile=("${@:2}" -std=c++17 -O2 -pthread -Wall -Wextra -Werror
    $(sed -n 's/^PKG_CPPFLAGS = -I. //p' src/Makevars)
    -I"$root/src" -isystem "$1" -isystem "$(headers_of RcppEigen)")
  cd "$scratch"
  printf '%s\n' "$root"/src/units/*.cpp "$root/tools/core_check.cpp" | grep -v bindings.cpp |
    xargs -d '\n' -n 1 -P "$jobs" "${compile[@]}" -c
  "${compile[@]}" -Wno-unused-command-line-argument ./*.o -o core_check.exe
}

# A Mac has clang and libc++, and threads with stacks of 512 KB. .ci/run tries its integer types.
clang() {
  install_debian clang-16 libc++-16-dev libc++abi-16-dev
  build_core "$(oldest_boost)" clang++-16 -stdlib=libc++
  (ulimit -s 512 && ./core_check.exe)
}

# Here char is unsigned, and the compiler fuses multiplications with additions.
arm() {
  install_debian g++-aarch64-linux-gnu qemu-user
  build_core "$(headers_of BH)" aarch64-linux-gnu-g++ -static -Wno-psabi
  qemu-aarch64 core_check.exe
  echo "Vector multiply-adds of NEON in the samplers:"
  aarch64-linux-gnu-objdump -d independent.o | grep -c 'fmla.*\.4s'
}

# With the flags that Makevars.win finds, so that the wide lanes run too.
windows() {
  install_debian g++-mingw-w64-x86-64-posix wine wine64
  build_core "$(headers_of BH)" x86_64-w64-mingw32-g++-posix -static \
    -Wa,-muse-unaligned-vector-move -DEXACTABLE_UNALIGNED_MOVES
  WINEPREFIX=$cache/wine WINEDEBUG=-all wine core_check.exe
}

# The whole test suite on the lanes that ARM has, and with its arithmetic.
baseline() {
  copy_package
  mkdir library
  echo 'CXX17FLAGS = -O2 -DEXACTABLE_BASELINE_ONLY -mfma -ffp-contract=fast -funsigned-char' >Makevars
  R_MAKEVARS_USER=$scratch/Makevars R_LIBS=$scratch/library Rscript exactable/tools/test.R
}

copy_package() {
  mkdir "$scratch/exactable"
  git ls-files -z -co --exclude-standard | xargs -0 cp --parents -t "$scratch/exactable"
  cd "$scratch"
}

# use_conda NAME PACKAGE... defines `in_conda`, which runs a command there.
use_conda() {
  prefix=$cache/$1
  [[ -d $prefix ]] || micromamba create -y -p "$prefix" -c conda-forge c-compiler cxx-compiler \
    fortran-compiler make "${@:2}"
  in_conda() { R_MAKEVARS_USER=/dev/null micromamba run -p "$prefix" "$@"; }
}

# As CRAN checks it, with CRAN's current packages. The remote checks would ask about the placeholder
# address of the maintainer. Two notes are not ours: that the package is new, and that conda's R
# has flags of its own.
newest_r() {
  use_conda newest_r r-base pandoc qpdf libuv pkg-config
  in_conda Rscript -e 'source("tools/setup.R")
    needs <- read_needs(".", c("Imports", "LinkingTo", "Suggests"))
    install_needs(needs[!names(needs) %in% c(table_makers, "haven", "janitor", "parameters")])'
  copy_package
  export _R_CHECK_FORCE_SUGGESTS_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false \
    _R_CHECK_SYSTEM_CLOCK_=false
  in_conda R CMD build exactable
  time in_conda R CMD check --as-cran --no-manual exactable_*.tar.gz
  cp exactable.Rcheck/00install.out "$cache/newest_r_install.log"
  local findings
  findings=$(grep -E '^\* checking .*(NOTE|WARNING|ERROR)$' exactable.Rcheck/00check.log |
    grep -vE '(incoming feasibility|compilation flags used).*NOTE$' || true)
  [[ -z $findings ]]
}

# The packages that make tables from our results, which conda-forge has already built.
tables() {
  use_conda tables r-{bh,broom.helpers,future,gtsummary,haven,janitor,mass,matrix,modelsummary} \
    r-{parameters,rcppeigen,testthat}
  copy_package
  in_conda Rscript exactable/tools/test.R 'ecosystem|methods'
}

rows=("$@")
((${#rows[@]})) || rows=(clang arm windows baseline newest_r tables)
failed=0
for row in "${rows[@]}"; do
  start=$SECONDS
  # Not the condition of an `if`, where `set -e` would have no effect.
  (
    set -e
    shopt -s inherit_errexit
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    declare -F "$row"
    "$row"
  ) >"$cache/$row.log" 2>&1
  if (($? == 0)); then
    echo "ok   $row ($((SECONDS - start)) s)"
  else
    echo "FAIL $row"
    tail -n 40 "$cache/$row.log"
    failed=$((failed + 1))
  fi
done
echo "$((${#rows[@]} - failed)) passed, $failed failed"
((failed == 0))
