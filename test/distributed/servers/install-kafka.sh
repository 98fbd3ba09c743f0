#!/usr/bin/env bash
# Fetches the broker's jars into the user's cache, once. Maven's own settings decide where from.
set -euo pipefail
cd "$(dirname "$0")"

version=$(sed -n 's:.*<kafka.version>\(.*\)</kafka.version>.*:\1:p' pom.xml)
jars="${XDG_CACHE_HOME:-$HOME/.cache}/notchwatch/kafka-$version"
[ -d "$jars" ] && exit 0

# Under another name first, so that an interrupted download is not taken for a whole one.
mkdir -p "$(dirname "$jars")"
draft=$(mktemp -d "$jars.XXXXXX")
trap 'rm -rf "$draft"' EXIT
mvn --batch-mode --quiet dependency:copy-dependencies -DincludeScope=runtime -DoutputDirectory="$draft"
mv "$draft" "$jars"
