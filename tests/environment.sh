# shellcheck shell=bash
# Shared by the scripts that test and benchmark. Source it from the repository's root.

cache=${FRONTDESK_TEST_CACHE:-$HOME/.cache/frontdesk-tests}

# environment NAME REQUIREMENTS [FILE THAT IT INCLUDES]: a Python environment in $cache/NAME, which is
# installed again only when the files change.
environment() {
  local folder=$cache/$1
  shift
  if ! cat "$@" | cmp -s - "$folder/installed"; then
    python3 -m venv --clear "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$1"
    cat "$@" >"$folder/installed"
  fi
}

target_folder() {
  cargo metadata --format-version 1 --no-deps | sed 's/.*"target_directory":"\([^"]*\)".*/\1/'
}
