#!/usr/bin/env bash
# Sets up CPython for Windows under Wine in the folder $1, with the project's dependencies. Debian or Ubuntu.
set -euo pipefail
home=$(realpath -m "$1")
pip="${2:-python3} -m pip"

if ! command -v wine >/dev/null || ! command -v ld >/dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq wine wine64 binutils
fi
if ! command -v micromamba >/dev/null; then
    echo "micromamba is needed, to fetch Python for Windows from conda-forge. Install it and put it on the PATH." >&2
    exit 1
fi

rm -rf "$home/python"
mkdir -p "$home"
micromamba create -q -y -p "$home/python" -c conda-forge --override-channels --platform win-64 python=3.11

# pip judges markers by the machine that it runs on, so what only Windows needs is named here.
${2:-python3} -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" \
    > "$home/requirements.txt"
$pip install -q --platform win_amd64 --python-version 3.11 --only-binary :all: --no-compile \
    --target "$home/python/Lib/site-packages" -r "$home/requirements.txt" colorama tzdata pytest

# Wine 8 lacks the function from which pydantic and calamine get random numbers.
printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > "$home/bcrypt.def"
ld -m i386pep --shared -e 0 -o "$home/python/bcryptprimitives.dll" "$home/bcrypt.def"
