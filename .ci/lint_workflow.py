"""`snakemake --lint`, but for its wish for an environment per rule. docs/cluster.md says why."""

import json
import subprocess
import sys

WAIVED = "Specify a conda environment or container for each rule."

command = [sys.executable, "-m", "snakemake", "--lint", "json"]
found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
problems = [
    f"{item['for']}: {lint['title']}\n{lint['body']}"
    for item in [*found["snakefiles"], *found["rules"]]
    for lint in item["lints"]
    if lint["title"] != WAIVED
]
sys.exit("\n".join(problems) or None)
