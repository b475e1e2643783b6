#!/bin/sh
# Installs Skywave as a service that starts at boot. Run it again to upgrade; the board file and the state are kept.
# With DESTDIR set, it only puts the files under that folder, as for an image that is not running.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
package=$(dirname "$here")
examples=$package/dist/firmware/cli/board/examples
root=${DESTDIR:-}
program=$root/opt/skywave
config=$root/etc/skywave/board.toml
usage='usage: sudo systemd/install.sh BOARD
BOARD is a board file, or one of kitchen, head-unit and rtl-sdr. It may be left out once one is installed.'

fail() {
  echo "install.sh: $1" >&2
  exit 2
}

check() {
  [ -n "$root" ] || [ "$(id -u)" = 0 ] || fail 'it changes the system: run it with sudo'
  node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)' || fail 'it needs Node 20 or later'
  [ -f "$package/dist/firmware/cli/main.js" ] || fail 'Skywave is not built: run "npm run build" first'
  [ -d "$package/node_modules" ] || fail 'its packages are elsewhere: install from a clone, or with "npm install --global"'
  [ -z "$board" ] || [ -f "$board" ] || fail "there is no board file \"$board\". $usage"
  [ -n "$board" ] || [ -f "$config" ] || fail "name a board. $usage"
}

# The new copy is whole before it takes the place of the old one.
install_program() {
  rm -rf "$program.new"
  mkdir -p "$program.new" "$root/usr/local/bin"
  tar -C "$package" -ch --exclude=dist/test package.json dist node_modules systemd docs |
    tar -C "$program.new" -x --no-same-owner
  chmod -R a+rX,go-w "$program.new"
  (cd "$program.new" && npm prune --omit=dev --offline --ignore-scripts --silent) || true
  rm -rf "$program"
  mv "$program.new" "$program"
  ln -sf /opt/skywave/dist/firmware/cli/main.js "$root/usr/local/bin/skywave"
}

install_settings() {
  if [ -n "$board" ] && ! cmp -s "$board" "$config"; then
    install -D -m 640 --backup=numbered "$board" "$config"
  fi
  install -D -m 644 -t "$root/etc/systemd/system" "$program"/systemd/*.service
  install -D -m 644 -t "$root/etc/udev/rules.d" "$program/systemd/60-skywave.rules"
  install -D -m 644 "$program/systemd/skywave.sysusers" "$root/etc/sysusers.d/skywave.conf"
  mkdir -p "$root/etc/modprobe.d" "$root/etc/modules-load.d"
  # The kernel would otherwise take an RTL-SDR for a television tuner.
  echo 'blacklist dvb_usb_rtl28xxu' >"$root/etc/modprobe.d/skywave.conf"
  echo 'i2c-dev' >"$root/etc/modules-load.d/skywave.conf"
}

activate() {
  systemd-sysusers /etc/sysusers.d/skywave.conf
  usermod --append --groups audio,dialout,gpio,i2c,video skywave
  chgrp skywave "$config"
  modprobe i2c-dev || true
  udevadm control --reload
  udevadm trigger --action=add --subsystem-match=gpio --subsystem-match=i2c-dev --subsystem-match=usb
  install -d -o skywave -g skywave /var/cache/skywave /var/lib/skywave
  runuser -u skywave -- env CACHE_DIRECTORY=/var/cache/skywave /usr/local/bin/skywave setup
  systemctl daemon-reload
  systemctl enable skywave.service
  systemctl restart --no-block skywave.service
  echo 'Skywave is installed, and starts at boot. Its log: journalctl -u skywave -f'
  if grep -qi 'rtl.tcp' "$config"; then
    echo 'For each dongle: apt install rtl-sdr, then systemctl enable --now skywave-rtl-tcp@1234 (1235 for a second).'
  fi
}

case "${1:-}" in
-h | --help) echo "$usage" && exit ;;
esac
board=${1:-}
[ -f "$board" ] || [ ! -f "$examples/$board.toml" ] || board=$examples/$board.toml
check
install_program
install_settings
[ -n "$root" ] || activate
