# Test hosts for the scripts that source this: a laptop, a head and two workers.
#
# Run those as root on Debian, with openssh-server, rsync, iproute2, python3-venv and a JDK installed. Each host gets
# its own processes, network and copy-on-write disk, on a bridge with no route out. Nothing runs outside those
# namespaces, so `ray stop` cannot reach this machine's processes.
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
  { echo '127.0.0.1 localhost' && for each in "${!address[@]}"; do echo "${address[$each]} $each"; done; } >"$root/etc/hosts"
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
    "mount -t proc proc /proc && mount -t sysfs sysfs /sys && hostname $1 && /usr/sbin/sshd && ${2:-:} && while :; do sleep 1000 & wait; done" &
  init[$1]=$!
  disown
}

on_laptop() {
  ip netns exec laptop ssh -q -i $hosts/key -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null \
    researcher@127.0.0.1 "cd raygi && export PATH=~/raygi/.venv/bin:\$PATH && $*"
}

processes() {
  for pid in $(ip netns pids "$1"); do tr '\0' ' ' 2>/dev/null <"/proc/$pid/cmdline" || true; echo; done
}

runs() { [[ $(processes "$1") == *"$2"* ]]; }

expect_no_ray_after() {
  left() { for host in head worker1 worker2; do processes $host | grep -E 'ray|java' | sed "s/^/$host: /" || true; done; }
  for _ in $(seq 60); do
    [ -n "$(left)" ] || return 0
    sleep 1
  done
  echo "FAILED: these outlived $1" && left | cut -c 1-200 && exit 1
}

town=tests/data/conformance/town/scenario.txt
for host in "${!address[@]}"; do build "$host"; done
