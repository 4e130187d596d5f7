# A fresh Debian system in the folder $root, to try installations in.

# Usage: make_root RELEASE PACKAGE,PACKAGE...
make_root() {
  install_packages debootstrap
  debootstrap --variant=minbase --include="$2" "$1" "$root" >&2
  cp -r /etc/hosts /etc/resolv.conf "$root/etc"
  # So that pip trusts what this machine trusts.
  cp /etc/ssl/certs/ca-certificates.crt "$root/etc/host.crt"
  printf '[global]\ncert = /etc/host.crt\n' >"$root/etc/pip.conf"
}

# Usage: inside ACCOUNT SCRIPT. Its mounts and its processes end with it.
inside() {
  unshare --mount --pid --fork sh -ec '
    mount --bind "$1" "$1"
    mount -t proc proc "$1/proc"
    mount --rbind /dev "$1/dev"
    mount --rbind /sys "$1/sys"
    exec chroot "$1" su - "$2" -c "set -e; $3"' sh "$root" "$1" "$2"
}
