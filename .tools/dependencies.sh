#!/bin/sh
# Installs the npm packages when they are missing or older than the lock file.
set -e
if [ -d node_modules/tsx ] && { [ -L node_modules ] || [ ! package-lock.json -nt node_modules/.package-lock.json ]; }; then
  exit 0
fi
SKYWAVE_INSTALLING=1 npm ci --include=dev --no-audit --no-fund
