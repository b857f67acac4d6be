#!/usr/bin/env bash
# R CMD check of the package in r/, after a build. A note or a warning fails it too.
set -euo pipefail
package=$(cd "$(dirname "$0")/../r" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# With an empty repository of its own, the check asks nothing of the network.
mkdir -p src/contrib && touch src/contrib/PACKAGES
echo "options(repos = 'file://$work')" >profile.R
export R_PROFILE_USER=$work/profile.R

R CMD build "$package"
R CMD check --no-manual mixcheck_*.tar.gz
grep -qx "Status: OK" mixcheck.Rcheck/00check.log
