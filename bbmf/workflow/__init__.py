"""What the Snakemake workflow needs from Python: its config, its jobs and its launcher."""

from pathlib import Path

# Relative to the folder in which Snakemake runs.
RESULTS = Path("results")
# The part of the workflow's results that each command publishes.
PUBLISHED = {"run": RESULTS / "cohort", "reproduce": RESULTS}
