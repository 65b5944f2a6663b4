# shellcheck shell=bash
# Set-up that the scripts in this directory share.

if ! command -v cargo > /dev/null; then
    echo "cargo is missing: install Rust 1.95 or later, for example from https://rustup.rs" >&2
    exit 1
fi

# The programs of tests/toolkits that have these names in both Debian 12 and Debian 13.
# shellcheck disable=SC2034
toolkit_packages=(fonts-dejavu-core gtk-4-examples love mpv libglfw3-dev libsdl2-dev
    gstreamer1.0-tools gstreamer1.0-gl gstreamer1.0-plugins-base
    qml-qt6 qt6-qpa-plugins qt6-wayland qml6-module-qtquick qml6-module-qtquick-window
    qml6-module-qtqml-workerscript)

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
