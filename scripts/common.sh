# Shared by the scripts beside it. Source it; do not run it.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
left_out=()
# Tests start the program often, and compiling it each time takes a second.
unset PYTHONDONTWRITEBYTECODE

# Installs the project into .venv, unless pyproject.toml is as it was last time. $1: "" or "[dev]".
ensure_venv() {
  local stamp=$venv/.installed$1
  if cmp -s "$root/pyproject.toml" "$stamp"; then return; fi
  echo "Installing ledsign2mqtt$1 and what it needs into $venv" >&2
  if [[ ! -x $venv/bin/python ]]; then
    "${PYTHON:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: set PYTHON to one.")'
    # Without ensurepip, venv fails halfway, and leaves a Python that would pass for a whole environment.
    "${PYTHON:-python3}" -m venv "$venv" || { rm -rf "$venv"; exit 1; }
  fi
  [[ -x $venv/bin/uv ]] || "$venv/bin/python" -m pip install --quiet uv >&2
  # uv is many times faster, but does not know pip's proxies and mirrors. If it fails, pip reports why.
  "$venv/bin/uv" pip install --quiet --compile-bytecode --python "$venv" --editable "$root$1" &>/dev/null ||
    "$venv/bin/python" -m pip install --quiet --editable "$root$1" >&2
  cp "$root/pyproject.toml" "$stamp"
}

# Installs Debian packages. Fails where there is no apt, or no right to use it.
apt_install() {
  local as_root=()
  command -v apt-get >/dev/null || return 1
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing with apt: $*" >&2
  ${as_root[@]+"${as_root[@]}"} apt-get update -qq >&2 &&
    ${as_root[@]+"${as_root[@]}"} env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# ensure_program PROGRAM PACKAGE "the tests that need it"
ensure_program() {
  PATH=$PATH:/usr/sbin:/sbin
  command -v "$1" >/dev/null || apt_install "$2" || true
  command -v "$1" >/dev/null || { left_out+=("$3: $1 is missing and could not be installed"); return 1; }
}

# Node-RED's broker, for the tests against other brokers.
ensure_aedes() {
  [[ -d $venv/aedes/node_modules/aedes ]] && return
  ensure_program npm npm "tests through aedes" || return 0
  npm install --silent --no-audit --no-fund --ignore-scripts --prefix "$venv/aedes" aedes@0.51.3 >&2 ||
    left_out+=("tests through aedes: npm could not install it")
}

# Says what could not be tested. Under CI=true that is a failure.
report_left_out() {
  ((${#left_out[@]})) || return 0
  printf 'Left out: %s\n' "${left_out[@]}" >&2
  [[ ${CI:-} != true ]]
}
