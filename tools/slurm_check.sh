#!/usr/bin/env bash
# Runs the Slurm recipe of docs/cluster.md on three test hosts. It also needs slurmctld, slurmd, slurm-client and munge.
source "$(dirname "$0")/hosts.sh"

home=$hosts/laptop/root/home/researcher
for host in "${!address[@]}"; do
  root=$hosts/$host/root
  [ "$host" = laptop ] || mount --bind $home "$root/home/researcher"
  install -d -o munge "$root/run/munge"
  echo 'CgroupPlugin=cgroup/v1' >"$root/etc/slurm/cgroup.conf"
  cat >"$root/etc/slurm/slurm.conf" <<END
ClusterName=test
SlurmctldHost=laptop
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=head,worker[1-2] CPUs=$(nproc) RealMemory=4000
PartitionName=all Nodes=ALL Default=YES
END
  boot "$host" "runuser -u munge munged && $([ "$host" = laptop ] && echo slurmctld || echo slurmd)"
done
sleep 2

sed -n '/^#!\/bin\/bash$/,/^```$/p' "$checkout/docs/cluster.md" |
  sed -e '$d' -e "s|--time-limit 3600|--scenario $town --time-limit 20 --test-seeds 2 --no-confirm --out runs/slurm|" >$home/raygi/job.sh
echo '== sbatch'
on_laptop 'python3 -m venv .venv && pip install --quiet . && timeout 600 sbatch --wait --nodes=3 --output=job.log job.sh' ||
  { tail -n 40 $home/raygi/job.log; exit 1; }
on_laptop "python -c \"
import raygi
nodes = {name.split(':')[0] for name in raygi.open_log('runs/slurm').to_table()['worker'].drop_null().to_pylist()}
assert nodes == {'head', 'worker1', 'worker2'}, nodes\""
expect_no_ray_after 'the job'
echo PASSED
