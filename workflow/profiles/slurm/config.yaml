# Chains, rank folds and batches of replicates become Slurm jobs. See docs/cluster.md.
__use_yte__: true
__definitions__:
  - from bbmf.workflow.slurm import status_command

executor: slurm
jobs: 100
# A retried job asks for twice the memory and time, and a chain resumes from its checkpoint.
retries: 3
# A shared file system can be slow to show the login node what a job wrote.
latency-wait: 60
# Otherwise each command is put in double quotes, where a shell would expand a $ in a folder's name.
slurm-pass-command-as-script: true
# sacct where squeue would forget a finished job before it is next asked.
slurm-status-command: ?status_command()
slurm-init-seconds-before-status-checks: 5
