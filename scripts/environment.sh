# Sourced by the other scripts. `prepare run` or `prepare test` leaves an up-to-date environment in .venv,
# with the kernel compiled. Set PYTHON to choose the interpreter.

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd -P)
venv=$root/.venv

# Changes whenever the checkout moves, or the dependencies or the kernel change.
fingerprint() {
    (cd "$root" && pwd && cat pyproject.toml setup.py exactsample/kernel/lanes/*.[ch] exactsample/kernel/*.p[xy][dx]) | cksum
}

is_prepared() {
    [ -x "$venv/bin/python" ] && [ "$(cat "$venv/prepared-$1" 2>/dev/null)" = "$(fingerprint)" ] || return
    for module in "$root"/exactsample/kernel/*.pyx "$root/exactsample/kernel/_cython"; do
        ls "${module%.pyx}".*.so >/dev/null 2>&1 || return
    done
}

find_python() {
    for candidate in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "exactsample needs Python 3.11 or later; set PYTHON to one" >&2
    return 1
}

# Shows a step's output only if it fails. Ctrl-C ends this shell too, and so shows nothing.
quietly() {
    output=$("$@" 2>&1) || { printf '%s\n' "$output" >&2; return 1; }
}

install_into_venv() {
    echo "Setting up .venv and compiling the kernel; this takes a minute, once." >&2
    if [ "$(cat "$venv/checkout" 2>/dev/null)" != "$root" ] || [ ! -x "$venv/bin/python" ]; then
        python=$(find_python)
        quietly "$python" -m venv --clear "$venv"
        echo "$root" >"$venv/checkout"
    fi
    if [ "$1" = test ]; then project=".[test]"; else project=.; fi
    if ! (cd "$root" && quietly "$venv/bin/python" -m pip install --editable "$project"); then
        echo "The set-up failed. It needs a C compiler (GCC or Clang) and Python's headers." >&2
        return 1
    fi
    quietly "$venv/bin/python" -m compileall -q "$root/exactsample"
    fingerprint | tee "$venv/prepared-run" >"$venv/prepared-$1"
}

prepare() {
    is_prepared "$1" && return
    (
        if command -v flock >/dev/null; then flock 9; fi # two first runs take turns
        if ! is_prepared "$1"; then install_into_venv "$1"; fi
    ) 9<"$root/scripts/environment.sh" </dev/null
}
