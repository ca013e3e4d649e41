#!/usr/bin/env bash
# Brings up a real cluster with `ray up`, disturbs a run on it, and compares its log with a local run's.
source "$(dirname "$0")/hosts.sh"

await() {
  for _ in $(seq 600); do
    ! tail -n 1 $hosts/launch.log | grep -q "$1" || return 0
    sleep 1
  done
  echo "FAILED: never saw '$1'" >&2
  tail $hosts/launch.log $hosts/head/root/tmp/ray/session_latest/logs/monitor.log >&2
  exit 1
}

for host in "${!address[@]}"; do boot "$host"; done
sleep 2

echo '== ray up'
on_laptop 'python3 -m venv .venv && pip install --quiet --no-compile . && ray up --yes --disable-usage-stats cluster.yaml' >$hosts/up.log 2>&1 ||
  { tail -n 40 $hosts/up.log; exit 1; }
# The hosts share this machine's CPUs, and under a search a new node would miss Ray's deadline for starting.
for host in worker1 worker2; do
  for _ in $(seq 300); do
    ! runs $host ray::RuntimeEnvAgent || break
    sleep 1
  done
done

search="--scenario $town --grammar policy --window 8 --islands 3 --train-seeds 3 --test-seeds 3"
[ ! -d "$one" ] || search+=' --set raygi.moveWith=one'
echo '== launch, and wait for every node'
on_laptop "echo \$\$ >pid && exec python -m raygi.launch $search --time-limit 3000 --out runs/cluster" >$hosts/launch.log 2>&1 &
workers=$((3 * $(nproc)))
await " $workers workers"
await ' 3 islands'
for host in worker1 worker2; do ! runs $host ray::Island || victim=$host; done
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
expect_no_ray_after 'ray down'
on_laptop "python -m raygi.launch --scenario $town --evaluations 3 --test-seeds 1 --no-confirm --out runs/after >/dev/null &&
  grep -q '\"cluster\": null' runs/after/run.json"
echo PASSED
