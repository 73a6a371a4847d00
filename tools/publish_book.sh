#!/usr/bin/env bash
# Push build/book to the branch gh-pages of origin, on top of whatever is there. The checkout is not touched.
set -euo pipefail
cd "$(dirname "$0")/.."
[ -f build/book/index.html ] || { echo "There is no book to publish: run make book first." >&2; exit 2; }

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export GIT_INDEX_FILE=$scratch/index
git --work-tree=build/book add --all --force
parent=()
if git ls-remote --exit-code origin refs/heads/gh-pages >/dev/null; then
    git fetch --quiet origin gh-pages
    parent=(-p FETCH_HEAD)
fi
commit=$(git -c user.name="$(git log -1 --format=%an)" -c user.email="$(git log -1 --format=%ae)" \
    commit-tree "$(git write-tree)" ${parent[@]+"${parent[@]}"} -m "Build the book from $(git rev-parse --short HEAD)")
git push origin "$commit:refs/heads/gh-pages"
