#!/bin/sh
# Adds the bundle in this folder to the current user's application menu.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$share/applications" "$share/icons/hicolor/scalable/apps"
cp "$here/icon.svg" "$share/icons/hicolor/scalable/apps/eegsieve.svg"
{
    grep -v '^Exec=' "$here/eegsieve.desktop"
    printf 'Exec="%s/eegsieve" %%F\n' "$here"
} > "$share/applications/eegsieve.desktop"
echo "EEG Sieve is in the application menu."
