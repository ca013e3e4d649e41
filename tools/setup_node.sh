#!/usr/bin/env bash
# Run by `ray up` on every node: installs Java if need be, and the raygi that was copied here.
set -euo pipefail
source=~/raygi-source
venv=~/raygi-venv

missing=()
command -v javac >/dev/null || missing+=(openjdk-17-jdk-headless)
python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
if ((${#missing[@]})); then
  sudo=$([ "$(id -u)" = 0 ] || echo sudo -n)
  # Without apt or the right to use it, raygi downloads a JDK for this user below.
  { $sudo apt-get update -qq && $sudo apt-get install -y -qq "${missing[@]}"; } ||
    echo "Could not install ${missing[*]}; going on without." >&2
fi

[ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
# Nodes that join later must get the very same Ray as the head.
"$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile 'ray[default]==2.61.0' --editable "$source"
"$venv/bin/python" -c 'from raygi.jvm.java import find_java; print("JDK", find_java().major)'

# `ray down` runs a bare `ray stop` in a shell that has read ~/.bashrc, and ignores its failure.
line='export PATH="$PATH:$HOME/raygi-venv/bin" # for `ray down`'
grep -qxF "$line" ~/.bashrc 2>/dev/null || printf '\n%s\n' "$line" >>~/.bashrc
