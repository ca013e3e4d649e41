#!/usr/bin/env bash
# Brings up a real cluster with `ray up`, disturbs a run on it, and compares its log with a local run's.
#
# Run it as root on Debian, with openssh-server, rsync, iproute2, python3-venv and a JDK installed. The laptop, the
# head and two workers each get their own processes, network and copy-on-write disk, on a bridge with no route out.
# Nothing runs outside those namespaces, so `ray stop` cannot reach this machine's processes.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
one=${RAYGI_ONE_HOME:-$HOME/.local/share/raygi/the-one}

if [ "${1:-}" != inside ]; then
  wheels=${WHEELS:-$(mktemp -d)}
  [ -n "$(ls "$wheels")" ] || python3 -m pip wheel --quiet --wheel-dir "$wheels" "$checkout" 'ray==2.61.0' hatchling editables
  exec unshare --net --mount --pid --fork --kill-child --mount-proc "$0" inside "$wheels"
fi

wheels=$2
mount -t tmpfs tmpfs /run
hosts=/run/hosts
declare -A address=([laptop]=192.0.2.1 [head]=192.0.2.10 [worker1]=192.0.2.11 [worker2]=192.0.2.12)
declare -A init
ip link add switch type bridge
ip link set switch up
mkdir $hosts
ssh-keygen -q -t ed25519 -N '' -f $hosts/key

build() {
  local root=$hosts/$1/root home
  mkdir -p $hosts/$1/{changes,work,root}
  mount -t overlay overlay -o "lowerdir=/,upperdir=$hosts/$1/changes,workdir=$hosts/$1/work" "$root"
  for hidden in "$checkout" /root /home /tmp /run; do
    [ ! -d "$root$hidden" ] || mount -t tmpfs tmpfs "$root$hidden"
  done
  mount --rbind /dev "$root/dev"
  mount -t tmpfs tmpfs "$root/dev/shm"
  chroot "$root" useradd --create-home --shell /bin/bash --password '*' researcher
  home=$root/home/researcher
  mkdir -p "$home/.ssh" "$home/.config/pip" "$root/run/sshd"
  chmod 755 "$root/run" "$root/home"
  cp $hosts/key.pub "$home/.ssh/authorized_keys"
  cp -r "$wheels" "$home/wheels"
  printf '[global]\nno-index = true\nfind-links = /home/researcher/wheels\n' >"$home/.config/pip/pip.conf"
  printf '127.0.0.1 localhost\n%s %s\n' "${address[$1]}" "$1" >"$root/etc/hosts"
  echo 'RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9' >"$root/etc/environment"
  if [ "$1" = laptop ]; then
    cp $hosts/key "$home/.ssh/id_ed25519"
    mkdir -p "$home/raygi" "$home/.local/share/raygi"
    git -C "$checkout" ls-files -z --cached --others --exclude-standard | tar -C "$checkout" --null -T - -c | tar -C "$home/raygi" -x
    [ ! -d "$one" ] || cp -r "$one" "$home/.local/share/raygi/the-one"
    sed -i 's|# ssh_private_key|ssh_private_key|' "$home/raygi/cluster.yaml"
  fi
  chroot "$root" chown -R researcher: /home/researcher
  ip netns add "$1"
  ip link add "$1" master switch up type veth peer name eth0 netns "$1"
  ip -n "$1" address add "${address[$1]}/24" dev eth0
  ip -n "$1" link set eth0 up
  ip -n "$1" link set lo up
}

boot() {
  env -i PATH="$PATH" ip netns exec "$1" unshare --pid --fork --kill-child --mount --uts --ipc chroot $hosts/$1/root /bin/bash -c \
    "mount -t proc proc /proc && mount -t sysfs sysfs /sys && hostname $1 && /usr/sbin/sshd && while :; do sleep 1000 & wait; done" &
  init[$1]=$!
  disown
}

on_laptop() {
  ip netns exec laptop ssh -q -i $hosts/key -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null \
    researcher@127.0.0.1 "cd raygi && export PATH=~/raygi/.venv/bin:\$PATH && $*"
}

processes() {
  for pid in $(ip netns pids "$1"); do tr '\0' ' ' <"/proc/$pid/cmdline" 2>/dev/null && echo; done
}

await() {
  for _ in $(seq 600); do
    ! tail -n 1 $hosts/launch.log | grep -q "$1" || return 0
    sleep 1
  done
  echo "FAILED: never saw '$1'" >&2
  tail $hosts/launch.log $hosts/head/root/tmp/ray/session_latest/logs/monitor.log >&2
  exit 1
}

for host in "${!address[@]}"; do
  build "$host"
  boot "$host"
done
sleep 2

echo '== ray up'
on_laptop 'python3 -m venv .venv && pip install --quiet --no-compile . && ray up --yes --disable-usage-stats cluster.yaml' >$hosts/up.log 2>&1 ||
  { tail -n 40 $hosts/up.log; exit 1; }

search='--scenario tests/data/conformance/town/scenario.txt --grammar policy --window 8 --islands 3 --train-seeds 3 --test-seeds 3'
[ ! -d "$one" ] || search+=' --set raygi.moveWith=one'
echo '== launch, and wait for every node'
on_laptop "echo \$\$ >pid && exec python -m raygi.launch $search --time-limit 3000 --out runs/cluster" >$hosts/launch.log 2>&1 &
workers=$((3 * $(nproc)))
await " $workers workers"
await ' 3 islands'
victim=$(for host in worker1 worker2; do ! processes $host | grep -q 'ray::Island' || echo $host; done | head -n 1)
echo "== kill ${victim:?no worker node holds an island}, which holds an island"
kill -KILL "${init[$victim]}"
await " $((2 * workers / 3)) workers"
tail -n 1 $hosts/launch.log
echo '== close the terminal, add the node back, and look again'
on_laptop 'kill -HUP -- -$(cat pid)'
boot "$victim"
on_laptop 'echo $$ >pid && exec python -m raygi.launch --resume runs/cluster' >$hosts/launch.log 2>&1 &
await " $workers workers"
for _ in $(seq 300); do
  [ "$(ls $hosts/head/root/home/researcher/raygi-runs/*/run/evaluations | wc -l)" -lt 6 ] || break
  sleep 1
done
tail -n 1 $hosts/launch.log
echo '== Ctrl-C, then the same search on the laptop alone'
on_laptop 'kill -INT -- -$(cat pid)'
await 'Finished rows are kept'
on_laptop "python - <<END
import subprocess, sys, raygi
def rows(run):
    return [row for row in raygi.open_log(run).to_table().to_pylist() if row['phase'] == 'search']
def timeless(rows):
    return [repr({k: v for k, v in row.items() if k not in ('worker', 'seconds', 'elapsed')}) for row in rows]
remote = rows('runs/cluster')
flags = f'$search --local --out runs/local --evaluations {3 * 512 * (remote[-1][\"individual\"] // (3 * 512) + 1)}'
subprocess.run([sys.executable, '-m', 'raygi.launch', *flags.split()], check=True, stdout=subprocess.DEVNULL)
assert len(remote) > 3 * 512 and timeless(remote) == timeless(rows('runs/local'))[: len(remote)]
print(len(remote), 'rows equal; from', sorted({row['worker'].split(':')[0] for row in remote if row['worker']}))
END"
town='tests/data/conformance/town/scenario.txt'
echo '== a batch'
on_laptop "printf '%s\n' 'MovementModel.rngSeed = [1;2]' 'Scenario.name = town%%MovementModel.rngSeed%%' >seeds.txt &&
  raygi batch 2 $town seeds.txt --out runs/batch &&
  test -s reports/town2_MessageStatsReport.txt && grep -q '\"job\"' runs/batch/run.json"
if [ -d "$one" ]; then
  echo '== a source search'
  on_laptop "python -m raygi.launch --scenario $town --set Scenario.endTime=1500 --grammar source --router tests/data/routers/Gossip.java \\
    --evaluations 12 --train-seeds 1 --validation-seeds 0 --test-seeds 2 --out runs/source | tail -n 3 &&
    test -e runs/source/best.patch && grep -q '\"job\"' runs/source/run.json"
fi
echo '== ray down'
on_laptop 'ray down --yes cluster.yaml' >/dev/null 2>&1
left() { for host in head worker1 worker2; do processes $host | grep -E 'ray|java' | sed "s/^/$host: /" || true; done; }
for _ in $(seq 60); do
  [ -n "$(left)" ] || break
  sleep 1
done
[ -z "$(left)" ] || { echo 'FAILED: these outlived ray down' && left | cut -c 1-200 && exit 1; }
on_laptop "python -m raygi.launch --scenario $town --evaluations 3 --test-seeds 1 --no-confirm --out runs/after >/dev/null &&
  grep -q '\"cluster\": null' runs/after/run.json"
echo PASSED
