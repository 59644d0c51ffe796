"""What the Snakemake workflow needs from Python: its config, its jobs and its launcher."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
# The folder that holds workflow/ and config/: inside the package in a wheel, beside it in a clone.
HOME = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
# Relative to the folder in which Snakemake runs.
RESULTS = Path("results")
# The part of the workflow's results that each command publishes.
PUBLISHED = {"run": RESULTS / "cohort", "reproduce": RESULTS}
