"""`snakemake --lint`, but for its wish for an environment per rule. docs/cluster.md says why."""

from snakemake.cli import main
from snakemake.linting.rules import RuleLinter

del RuleLinter.lint_missing_software_definition
main(["--lint"])
