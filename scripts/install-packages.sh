#!/bin/sh
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
#
# Installs what is missing from the named lists in packages/. It is a shell
# script because Python is among the things that it installs.
#
# Usage: install-packages.sh LIST...
set -eu

lists=$(dirname "$0")/packages
wanted=$(cd "$lists" && for list in "$@"; do
   sed 's/#.*//' "$list.txt" || exit
done)

if ! command -v dpkg-query >/dev/null; then
   echo "This is not a Debian system: install the equivalents of the" \
      "packages in $lists ($*) if the next step fails." >&2
   exit 0
fi

installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' |
   sed -n 's/^installed //p')
missing=$(echo "$wanted" | grep -vxF "$installed" | sort -u | xargs)
[ -n "$missing" ] || exit 0

install="apt-get install -y --no-install-recommends $missing"
if [ "$(id -u)" = 0 ]; then
   as_root=
elif sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; then
   as_root=sudo
else
   echo "Some packages are missing. Run this as root, then try again:" >&2
   echo "   apt-get update && $install" >&2
   exit 1
fi

echo "==> Installing $missing"
# The first command finishes an installation that was interrupted. One
# unreachable repository fails the second, and need not stop the third.
$as_root env DEBIAN_FRONTEND=noninteractive sh -c "
   dpkg --configure -a
   apt-get -q update
   $install -q -o DPkg::Lock::Timeout=600"
