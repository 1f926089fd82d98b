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

# Publishes the checkout at $root into out/bin, precompiled as users get it, unless $STRESSLOOP names a program already.
need_program() {
  [ -z "${STRESSLOOP:-}" ] || return 0
  need_dotnet
  # Without any font, a plot would have no text.
  compgen -G '/usr/share/fonts/*/*' >/dev/null || need_packages fonts-dejavu-core
  echo "Building stressloop; the first time takes a few minutes." >&2
  dotnet publish "$root/src/Cli" -c Release -o "$root/out/bin" --nologo -v quiet >&2
  export STRESSLOOP=$root/out/bin/stressloop
}
