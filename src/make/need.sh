#!/bin/sh
# need.sh GROUP...: installs what those groups of packages.txt lack, or names it and fails.
set -u
: "${PYTHON:=python3}" "${INSTALL_PACKAGES:=yes}"
list=$(dirname "$0")/packages.txt

has() { command -v "$1" >/dev/null 2>&1; }
on_debian() { has apt-get && has dpkg-query; }

is_there() {
  case $2 in
    program) has "$3" ;;
    library) pkg-config --exists "$3" 2>/dev/null ;;
    module) "$PYTHON" -c "import importlib.util as u; exit(not u.find_spec('$3'))" 2>/dev/null ;;
    *) ! on_debian || dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed' ;;
  esac
}

missing_from() {
  while read -r group package kind name; do
    case " $* " in
      *" $group "*) is_there "$package" "$kind" "$name" || printf ' %s' "$package" ;;
    esac
  done <"$list"
}

refuse() {
  echo "anisoprop: missing, by their Debian names:$missing" >&2
  echo "anisoprop: $1" >&2
  exit 1
}

missing=$(missing_from "$@")
[ -n "$missing" ] || exit 0
on_debian || refuse "install them or load their modules; PYTHON=$PYTHON is the interpreter in use"
by_hand="as root, run: apt-get install$missing"
[ "$INSTALL_PACKAGES" = yes ] || refuse "INSTALL_PACKAGES=$INSTALL_PACKAGES, so $by_hand"

as_root=
if [ "$(id -u)" -ne 0 ]; then
  has sudo || refuse "there is no sudo, so $by_hand"
  as_root=sudo
fi
echo "anisoprop: installing Debian packages with ${as_root:+sudo }apt-get:$missing"
echo "anisoprop: make INSTALL_PACKAGES=no turns this off"
apt="$as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300"
# One broken source of packages fails the update, but need not stop the installation.
$apt update
$apt install -y --no-install-recommends $missing || refuse "that failed; $by_hand"
missing=$(missing_from "$@")
[ -z "$missing" ] || refuse "they are installed, but not found; PYTHON=$PYTHON is the interpreter"
