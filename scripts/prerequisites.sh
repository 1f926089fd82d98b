# Installs what a fresh machine lacks. Sourced by the demos and ./test.

# Uses the .NET 10 SDK on the PATH, or else installs one for this user under ~/.dotnet.
need_dotnet() {
  has_sdk() { dotnet --list-sdks 2>/dev/null | grep -q '^10\.'; }
  has_sdk && return
  export DOTNET_ROOT=$HOME/.dotnet PATH=$HOME/.dotnet:$PATH DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
  has_sdk && return
  echo "Installing the .NET 10 SDK in $DOTNET_ROOT" >&2
  need_packages curl ca-certificates
  curl -fsSL https://dot.net/v1/dotnet-install.sh | bash -s -- --channel 10.0 --install-dir "$DOTNET_ROOT"
}

# Installs those of the named Debian packages that are missing.
need_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt here. Install these by other means if they are missing: $*" >&2
    return
  fi
  local missing=() package as_root=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Publishes the program as users get it, precompiled, and names it in STRESSLOOP. Its state stays out of the user's own. $1 is the checkout.
need_program() {
  dotnet publish "$1/src/Cli" -c Release -o "$1/artifacts/published" --nologo -v quiet >&2
  export STRESSLOOP=$1/artifacts/published/stressloop XDG_STATE_HOME=$1/artifacts/state
}
