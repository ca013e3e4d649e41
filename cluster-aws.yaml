# An autoscaling cluster on AWS, with spot workers. It needs boto3 and your credentials. From this folder:
#     ray up cluster-aws.yaml
#     python -m raygi.launch --cluster cluster-aws.yaml --workers 128
#     ray down cluster-aws.yaml
cluster_name: raygi-aws
max_workers: 8
idle_timeout_minutes: 5

provider:
  type: aws
  region: eu-west-1
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

available_node_types:
  head:
    # The driver has the head to itself, so that losing a spot node never loses the run.
    resources: {CPU: 0}
    node_config:
      InstanceType: m6a.xlarge
      # Ubuntu 24.04, for its Python 3.12. Replace this with the id of that image in your region.
      ImageId: &image ami-00000000000000000
      BlockDeviceMappings: &disk [{DeviceName: /dev/sda1, Ebs: {VolumeSize: 50}}]
  spot:
    min_workers: 0
    max_workers: 8
    resources: {CPU: 16}
    node_config:
      InstanceType: c6a.4xlarge
      ImageId: *image
      BlockDeviceMappings: *disk
      InstanceMarketOptions: {MarketType: spot}
head_node_type: head

file_mounts:
  ~/raygi-source/raygi: ./raygi
  ~/raygi-source/java: ./java
  ~/raygi-source/the_one: ./the_one
  ~/raygi-source/pyproject.toml: ./pyproject.toml
  ~/raygi-source/README.md: ./README.md
  ~/raygi-source/setup_node.sh: ./tools/setup_node.sh
rsync_exclude: [__pycache__]

# These replace Ray's defaults, which install a nightly Ray and open its dashboard to the network.
setup_commands:
  - bash ~/raygi-source/setup_node.sh
head_setup_commands:
  - ~/raygi-venv/bin/pip install --quiet boto3
worker_setup_commands: []
head_start_ray_commands:
  - . ~/raygi-venv/bin/activate && ray stop
  - >-
    . ~/raygi-venv/bin/activate && ulimit -n 65536 &&
    ray start --head --port=6379 --dashboard-host=127.0.0.1 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - . ~/raygi-venv/bin/activate && ray stop
  - . ~/raygi-venv/bin/activate && ulimit -n 65536 && ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
