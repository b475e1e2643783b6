#!/bin/sh
# npm runs this before it packs, and when it installs from git: builds the package, with the library's types.
set -e
[ -z "$SKYWAVE_INSTALLING" ] || exit 0
npm run --silent build >&2
npx tsc --declaration --emitDeclarationOnly --noCheck >&2
