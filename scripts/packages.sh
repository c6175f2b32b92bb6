# Finds the packages that a script needs. It installs them if it may, and else says how to.
# It keeps to bash 3.2, which is what macOS has.

build_packages=(g++ cmake ninja-build libeigen3-dev libboost-dev libcli11-dev nlohmann-json3-dev
                libfmt-dev gnuplot-nox libreadstat-dev libarchive-dev libexpat1-dev
                zlib1g-dev)
test_packages=(catch2 python3 python3-numpy)

has() { command -v "$1" >/dev/null; }

# about COLUMN PACKAGE... prints that column of packages.txt, for each package that has a row.
about() {
    local column=$1
    shift
    awk -v column="$column" -v wanted=" $* " \
        'index(wanted, " " $1 " ") && !/^#/ { print $column }' "$root/scripts/packages.txt"
}

not_from_apt() {
    local package
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || echo "$package"
    done
}

# Prints those of the named packages for which nothing that is installed will do.
unusable() {
    local package test folder
    folder=$(mktemp -d)
    touch "$folder/passed.txt"
    cmake -S "$root/cmake/probe" -B "$folder" $(generator) \
        "-DTESTS=$(about 2 "$@" | tr '\n' ';')" >/dev/null 2>&1 || true
    for package in "$@"; do
        test=$(about 2 "$package")
        case $test in
            "") false ;;
            builder) has ninja || has make ;;
            command:cmake) cmake --version 2>/dev/null | grep -qE ' (3\.(2[1-9]|[3-9][0-9])|[4-9])' ;;
            command:*) has "${test#command:}" ;;
            module:*) python3 -c "import ${test#module:}" 2>/dev/null ;;
            *) grep -qx "$test" "$folder/passed.txt" ;;
        esac || echo "$package"
    done
    rm -rf "$folder"
}

generator() { ! has ninja || echo -GNinja; }

install_with_apt() {
    local as_root=
    ((EUID == 0)) || as_root=sudo
    has apt-get && has "${as_root:-apt-get}" || return 1
    echo "Installing $*" >&2
    $as_root apt-get update -qq >&2 &&
        $as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "$@" >&2
}

say_how_to_get() {
    echo "Missing or too old: $*"
    echo "  With apt, as root:    apt-get install $*"
    [[ -n $(about 4 "$@") ]] || return 0
    echo "  With Homebrew:        brew install" $(about 4 "$@")
    echo "  With conda, no root:  conda install -c conda-forge" $(about 5 "$@")
    echo "  Or all that a build needs: conda env create -f environment.yml && conda activate priceq"
}

install_packages() {
    local missing
    missing=$(not_from_apt "$@")
    [[ -z $missing ]] || missing=$(unusable $missing)
    if [[ -z $missing ]] || install_with_apt $missing; then
        return 0
    fi
    say_how_to_get $missing >&2
    if [[ $(about 3 $missing | grep -c optional) -lt $(wc -w <<<"$missing") ]]; then
        exit 1
    fi
    echo "Going on without them. Figures need gnuplot; the others read Stata, Excel and zip files." >&2
}
