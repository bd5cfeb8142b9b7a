# shellcheck shell=bash
# Sourced by the other scripts.

# Where cargo puts what it builds.
target_folder() {
    cargo metadata --format-version 1 --no-deps | sed 's/.*"target_directory":"\([^"]*\)".*/\1/'
}

# Installs the standard library for a target, unless it is there.
add_target() {
    [[ -d $(rustc --print sysroot)/lib/rustlib/$1 ]] || rustup target add "$1"
}

# Takes the name of something that is missing, and its Debian packages. Installs them where it
# knows how, and otherwise says what is needed.
install_packages() {
    if ! grep -qsE '^ID(_LIKE)?=.*(debian|ubuntu)' /etc/os-release; then
        echo "This needs $1. Please install it." >&2
        return 1
    fi
    echo "This needs $1. Installing: ${*:2}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    [[ $EUID == 0 ]] || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends "${@:2}" >/dev/null
}

MESA_PACKAGES=(mesa-vulkan-drivers libvulkan1 libegl1 libegl-mesa0 libgl1-mesa-dri libgles2)

# Runs a command that draws. If there is no graphics adapter, installs Mesa's software drivers
# where it knows how, and runs the command again.
draw_with_adapter() {
    local message
    message=$("$@" 2>&1) && return
    if [[ $message != *"no graphics adapter"* && $message != *NoAdapter* ]]; then
        echo "$message" >&2
        return 1
    fi
    install_packages "a graphics driver: your GPU's, or Mesa's lavapipe and llvmpipe" "${MESA_PACKAGES[@]}"
    "$@"
}
