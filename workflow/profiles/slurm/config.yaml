# Chains, rank folds and batches of replicates become Slurm jobs. See docs/cluster.md.
executor: slurm
jobs: 100
# A retried job asks for twice the memory and time, and a chain resumes from its checkpoint.
retries: 3
# A shared file system can be slow to show the login node what a job wrote.
latency-wait: 60
# Otherwise each command is put in double quotes, where a shell would expand a $ in a folder's name.
slurm-pass-command-as-script: true
# squeue works on clusters without accounting too. The plugin turns to sacct where it must.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
