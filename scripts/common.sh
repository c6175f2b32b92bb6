# Shared by the scripts in this folder: finding packages, and configuring and running a build.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"

source scripts/packages.sh

# configure FOLDER [CMAKE ARGUMENT]...
configure() {
    local folder=$1
    shift
    cmake -S "$root" -B "$folder" $([[ -f $folder/CMakeCache.txt ]] || generator) \
        --log-level=WARNING "$@" >&2
}

# build FOLDER [TARGET]... A compiler needs up to 2 GB here, so memory limits the jobs too.
build() {
    local folder=$1 jobs by_memory
    shift
    jobs=$(getconf _NPROCESSORS_ONLN)
    by_memory=$(awk '/MemTotal/ { print int($2 / 2e6) }' /proc/meminfo 2>/dev/null || echo "$jobs")
    jobs=$((by_memory < 1 ? 1 : by_memory < jobs ? by_memory : jobs))
    cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}" ${1:+--target "$@"} >&2
}

# run_tests FOLDER [CTEST ARGUMENT]... Tests run side by side, so an idle thread yields its core.
run_tests() {
    OMP_WAIT_POLICY=passive ctest --test-dir "$1" --output-on-failure --no-tests=error \
        --parallel "$(getconf _NPROCESSORS_ONLN)" "${@:2}"
}
