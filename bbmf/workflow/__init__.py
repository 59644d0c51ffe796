"""What the Snakemake workflow needs from Python: its config, its jobs and its launcher."""

from pathlib import Path

# Relative to the folder in which Snakemake runs.
RESULTS = Path("results")
# The part of the workflow's results that each command publishes.
PUBLISHED = {"run": RESULTS / "cohort", "compare": RESULTS / "cohort", "reproduce": RESULTS}
# The job that writes a page lists here all that goes with it, with checksums.
CONTENTS = {name: f"results/work/{name}.json" for name in ("cohort", "paper")}
# How long a run may take to stop: enough for its chains to save a checkpoint.
GRACE_SECONDS = 1.4
