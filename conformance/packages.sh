# Set-up that the scripts in this directory share.

if ! command -v cargo > /dev/null; then
    echo "cargo is missing: install Rust 1.95 or later, for example from https://rustup.rs" >&2
    exit 1
fi

# Installs those of the named Debian packages that are missing.
install_packages() {
    if ! command -v apt-get > /dev/null; then
        echo "This is not Debian; going on as if these were installed: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package; do
        dpkg-query --show --showformat='${Status}' "$package" 2> /dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}"
}

# Runs a command on an X server of its own.
with_xvfb() {
    xvfb-run --auto-servernum --server-args="-screen 0 1920x1200x24 -noreset" "$@"
}
