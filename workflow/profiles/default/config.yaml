# Applies to every run, on one machine or on a cluster.

# The workflow takes a lock that ends with its process. Snakemake's own would outlive `kill -9`.
nolock: true
rerun-incomplete: true
# The default scheduler solves an integer program each round, which so few jobs do not repay.
scheduler: greedy
# All but source-cache, which would need a writable home folder.
shared-fs-usage:
  - input-output
  - persistence
  - software-deployment
  - software-deployment-cache
  - sources
  - storage-local-copies
