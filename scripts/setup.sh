#!/usr/bin/env bash
# Installs what the build needs besides Rust: a C++ compiler and libclang, for CaDiCaL.
# With --python, also what the Python tests need. It uses apt, and says so first.
set -euo pipefail

has_libclang() {
    [[ ${LIBCLANG_PATH:-} ]] || compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null ||
        compgen -G '/usr/lib*/libclang.so*' >/dev/null || [[ $(uname) == Darwin ]]
}

missing=()
command -v c++ >/dev/null || missing+=(g++)
has_libclang || missing+=(libclang-dev)
if [[ ${1:-} == --python ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
fi
((${#missing[@]})) || exit 0

if ! command -v apt-get >/dev/null; then
    echo "Please install your system's packages for: ${missing[*]}" >&2
    exit 1
fi
echo "Installing ${missing[*]} with apt-get" >&2
sudo=()
((EUID == 0)) || sudo=(sudo)
"${sudo[@]}" apt-get update -qq
"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
