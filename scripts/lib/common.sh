# What the scripts share. Sourcing it moves to the root of the checkout.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Outside the checkout, so that a fresh clone finds it warm.
tools_cache=${XDG_CACHE_HOME:-$HOME/.cache}/tnc-dev

build_packages=(
  ccache clang-22 cmake g++ gcc libgmock-dev libgtest-dev libmlir-22-dev lld-22
  llvm-22-dev llvm-22-tools make mlir-22-tools ninja-build python3 zlib1g-dev
)
check_packages=(
  clang-format-22 clang-tidy-22 dpkg-dev file git libopenmpi-dev openmpi-bin
  python3-venv
)

step() { printf '\n==> %s\n' "$*" >&2; }

fail() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

find_mirror() {
  apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' |
    grep '/debian/$' | sed -n 1p
}

# Debian 12 has LLVM 22 in its security archive, which a minimal system does not
# list. The arguments are a prefix that runs a command as root.
add_security_archive() {
  local mirror list=/etc/apt/sources.list.d/bookworm-security.list
  mirror=$(find_mirror) || return 0
  step "Adding Debian's security archive to $list"
  echo "deb ${mirror%/}-security bookworm-security main" | "$@" tee -a "$list"
  "$@" apt-get update -q
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    step "This is not Debian; assuming the equivalents of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  step "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -q
  apt-cache show mlir-22-tools &>/dev/null || add_security_archive "${as_root[@]}"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qy --no-install-recommends "${missing[@]}"
}

# Usage: unpack_packages FOLDER RELEASE ARCHITECTURE PACKAGE...
# Puts the files of Debian packages into a new folder, and installs nothing.
unpack_packages() {
  local mirror package apt work=$1.partial
  mirror=$(find_mirror) || fail "APT lists no Debian mirror"
  rm -rf "$work"
  mkdir -p "$work/lists/partial"
  echo "deb [arch=$3] $mirror $2 main" >"$work/sources.list"
  apt=(apt-get -qq -o "APT::Architecture=$3" -o "Dir::Etc::SourceList=$work/sources.list"
    -o Dir::Etc::SourceParts=/dev/null -o "Dir::State::Lists=$work/lists"
    -o Dir::State::Status=/dev/null -o "Dir::Cache=$work" -o APT::Sandbox::User=root)
  "${apt[@]}" update
  (cd "$work" && "${apt[@]}" download "${@:4}")
  for package in "$work"/*.deb; do dpkg-deb -x "$package" "$work/files"; done
  mv "$work/files" "$1"
  rm -r "$work"
}

# Builds the named targets, or everything, in build/.
build() {
  install_packages "${build_packages[@]}"
  step "Building"
  cmake -G Ninja -S . -B build --log-level=WARNING \
    -DCMAKE_CXX_COMPILER=clang++-22 \
    -DCMAKE_CXX_COMPILER_LAUNCHER="$PWD/scripts/lib/cached-compile;$PWD" \
    -DCMAKE_EXE_LINKER_FLAGS="-fuse-ld=lld -B/usr/lib/llvm-22/bin"
  ninja -C build -j "$(nproc)" "$@"
}

# Puts pinned Python tools on the PATH: those of the checks, or of the named list.
use_python_tools() {
  local venv list=${1:-scripts/requirements.txt}
  venv=$tools_cache/venv-$({ python3 -VV && cat "$list"; } |
    sha256sum | cut -c1-12)
  if [[ ! -e $venv/complete ]]; then
    step "Installing the Python tools in $venv"
    python3 -m venv --clear "$venv"
    "$venv/bin/pip" install -q --disable-pip-version-check -r "$list"
    touch "$venv/complete"
  fi
  PATH=$venv/bin:$PATH
}
