#!/bin/sh
# Makes an installed radio take updates. With DESTDIR set, it only puts the files under that folder.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
root=${DESTDIR:-}
folder=$root/var/lib/skywave-update
units=$root/etc/systemd/system
usage='usage: sudo systemd/install-updates.sh FOLDER
FOLDER is what "skywave update enrol --keys KEYS --root FOLDER --from ENDPOINT" made for this radio.'

fail() {
  echo "install-updates.sh: $1" >&2
  exit 2
}

case "${1:-}" in
-h | --help) echo "$usage" && exit ;;
esac
enrolled=${1:-}
[ -n "$root" ] || [ "$(id -u)" = 0 ] || fail 'it changes the system: run it with sudo'
[ -f "$units/skywave.service" ] || fail 'Skywave is not installed: run systemd/install.sh first'
[ -f "$enrolled/enrolment.json" ] && [ -f "$enrolled/trust.json" ] || fail "name an enrolled folder. $usage"
grep -q '"endpoint"' "$enrolled/enrolment.json" || fail "that folder names no server: enrol it with --from. $usage"

mkdir -p "$folder/slots" "$folder/rolled-back"
if ! [ "$enrolled" -ef "$folder" ]; then
  install -m 600 -t "$folder" "$enrolled/enrolment.json" "$enrolled/trust.json"
fi
install -m 644 -t "$units" "$here"/skywave-update.*
install -D -m 644 -t "$units/skywave.service.d" "$here/launcher.conf"
[ -z "$root" ] || exit 0

chown -R skywave:skywave "$folder"
systemctl daemon-reload
systemctl enable --now skywave-update.timer skywave-update.path
systemctl restart --no-block skywave.service
echo 'This radio now takes updates. The log of its updater: journalctl -u skywave-update'
