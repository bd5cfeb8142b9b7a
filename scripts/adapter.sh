# Sourced by the other scripts.

# Runs a curvetext command that draws. If there is no graphics adapter, installs Mesa's software
# driver where it knows how, and runs the command again.
draw_with_adapter() {
    local message
    message=$("$@" 2>&1) && return
    if [[ $message != *"no graphics adapter"* ]]; then
        echo "$message" >&2
        return 1
    fi
    if ! grep -qsE '^ID(_LIKE)?=.*(debian|ubuntu)' /etc/os-release; then
        echo "No graphics adapter was found. Install your GPU's driver, or Mesa's software one:" >&2
        echo "lavapipe and the Vulkan loader, or llvmpipe and EGL." >&2
        return 1
    fi
    local packages=(mesa-vulkan-drivers libvulkan1 libegl1 libegl-mesa0 libgl1-mesa-dri)
    echo "No graphics adapter was found. Installing Mesa's software driver: ${packages[*]}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    [[ $EUID == 0 ]] || apt=(sudo "${apt[@]}")
    "${apt[@]}" update
    "${apt[@]}" install -y --no-install-recommends "${packages[@]}" >/dev/null
    "$@"
}
