# shellcheck shell=bash
# Installs what is missing. Sourced by the other scripts, from the project's root.

BUILD_PACKAGES=(
    g++ cmake ninja-build pkg-config
    libboost1.81-dev libboost-url1.81-dev libcli11-dev libfast-float-dev libfmt-dev
    libserialport-dev libsodium-dev libspdlog-dev libsqlite3-dev libutfcpp-dev nlohmann-json3-dev
    libexpat1-dev libmd-dev libpolyclipping-dev libqoi-dev libspng-dev libzip-dev zlib1g-dev
    libavahi-client-dev libcurl4-openssl-dev libmosquitto-dev libyaml-cpp-dev
    libdeflate-dev libhwy-dev libopenvdb-dev libsystemd-dev
)

as_root() {
    if [[ $EUID -eq 0 ]]; then
        "$@"
    else
        sudo "$@"
    fi
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. Spinneret needs the like of: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        if ! is_installed "$package"; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} > 0)); then
        echo "Installing ${missing[*]}" >&2
        as_root apt-get update -qq >&2
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
    fi
}

# Tests start their own. One that was not installed before must not be left running as a service.
install_servers() {
    local package
    for package in "$@"; do
        if ! is_installed "$package"; then
            install_packages "$package"
            if [[ -d /run/systemd/system ]]; then
                as_root systemctl disable --now "$package" >&2 || true
            fi
        fi
    done
}

# CuraEngine cannot slice without the definitions in Cura's package, whose desktop it does not need.
install_slicers() {
    install_packages prusa-slicer cura-engine
    if [[ ! -f build/cura/fdmprinter.def.json ]]; then
        mkdir -p build/cura
        as_root apt-get update -qq >&2
        (cd build/cura && apt-get download -qq cura) >&2
        dpkg-deb --fsys-tarfile build/cura/cura_*.deb |
            tar -x -C build/cura --wildcards --transform 's|.*/||' '*/definitions/fdm*.def.json'
        rm -f build/cura/cura_*.deb
    fi
}

install_for_tests() {
    install_packages doctest-dev librapidcheck-dev chromium fonts-dejavu-core sqlite3 \
        shared-mime-info zip unzip ffmpeg iproute2 mosquitto-clients openssl socat libfaketime fish zsh
    install_slicers
    install_servers avahi-daemon mosquitto nginx prometheus ser2net
    install_packages avahi-utils
}

install_node_modules() {
    # Node.js from elsewhere brings its own npm, and conflicts with Debian's.
    if ! command -v npm >/dev/null; then
        install_packages nodejs npm
    fi
    local stamp=node_modules/.installed-from.json
    if ! cmp -s package-lock.json "$stamp"; then
        npm ci --ignore-scripts --no-audit --no-fund --loglevel=error >&2
        cp package-lock.json "$stamp"
    fi
}

# One compiler for each core, but no more than one for each GiB of memory.
build_jobs() {
    local gibibytes cores
    gibibytes=$(awk '/MemTotal/ { print int($2 / 1048576 + 0.5) }' /proc/meminfo)
    cores=$(nproc)
    echo $((gibibytes < 1 ? 1 : gibibytes < cores ? gibibytes : cores))
}

# $1 is ON to build the tests too, or OFF.
configure() {
    install_packages "${BUILD_PACKAGES[@]}"
    install_node_modules
    cmake -S . -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DSPINNERET_TESTS="$1" --log-level=WARNING >&2
}
