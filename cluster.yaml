# A lab's own machines, over ssh. Fill in the addresses and the user, then, from this folder:
#     ray up cluster.yaml
#     python -m raygi.launch
# Every machine needs sshd, rsync and the same Python (3.11 or later, with venv). See docs/cluster.md.
cluster_name: raygi

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: researcher
  # ssh_private_key: ~/.ssh/id_ed25519

# This very checkout is what the nodes install.
file_mounts:
  ~/raygi-source/raygi: ./raygi
  ~/raygi-source/java: ./java
  ~/raygi-source/the_one: ./the_one
  ~/raygi-source/pyproject.toml: ./pyproject.toml
  ~/raygi-source/README.md: ./README.md
  ~/raygi-source/setup_node.sh: ./tools/setup_node.sh
rsync_exclude: [__pycache__]

setup_commands:
  - bash ~/raygi-source/setup_node.sh

# `ray stop` ends every Ray process on the machine. Do not share these machines with another Ray cluster.
head_start_ray_commands:
  - . ~/raygi-venv/bin/activate && ray stop
  - >-
    . ~/raygi-venv/bin/activate && RAY_enable_autoscaler_v2=0
    ray start --head --port=6379 --include-dashboard=false --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - . ~/raygi-venv/bin/activate && ray stop
  # `ray down` stops only the head. A worker's raylet ends once its head has been gone for this many seconds, and
  # raygi then ends the processes that were started with it.
  - >-
    . ~/raygi-venv/bin/activate && RAY_gcs_rpc_server_reconnect_timeout_s=20
    python -m raygi.cluster.cleanup node ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
