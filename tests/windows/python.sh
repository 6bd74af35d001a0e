#!/usr/bin/env bash
# Runs the Python for Windows that setup.sh has made in $WINDOWS_HOME, on this checkout.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
home="${WINDOWS_HOME:-$HOME/.cache/lotsizing-windows}"
as_windows() { echo "Z:${1//\//\\}"; }

export WINEPREFIX="$home/wine" WINEDEBUG=-all
# No .NET, browser or debugger, each of which would open a dialog; and numpy needs Microsoft's own C library.
export WINEDLLOVERRIDES='mscoree,mshtml=;ucrtbase=n,b;winedbg.exe=d'
WINEPATH=$(as_windows "$home/python/Library/bin")
PYTHONPATH=$(as_windows "$root")
PYTHONPYCACHEPREFIX=$(as_windows "$home/bytecode")
NUMBA_CACHE_DIR=$(as_windows "$home/compiled")
unset PYTHONDONTWRITEBYTECODE  # compiling the libraries' source at each start takes ten times as long
export WINEPATH PYTHONPATH PYTHONPYCACHEPREFIX NUMBA_CACHE_DIR
# Wine 8 gives Python no usable standard streams unless they are a terminal or pipes.
true | wine "$home/python/python.exe" "$@" 2>&1 | cat
