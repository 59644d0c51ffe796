"""Run the workflow in an output folder's hidden part, and publish what it finishes.

Snakemake deletes a job's outputs before it starts the job, so it never works on the files that
users see. No path of theirs appears in a rule or a command either: they travel in the config file.
"""

import json
import logging
import shutil
from pathlib import Path
from typing import Any

from bbmf.atlas import presence
from bbmf.base import files
from bbmf.base.failures import Failure
from bbmf.base.home import HOME
from bbmf.base.prose import listed
from bbmf.workflow import CONTENTS, PUBLISHED, receipts
from bbmf.workflow.arguments import FIRST_PROFILE, Execution
from bbmf.workflow.folder import OutputFolder
from bbmf.workflow.process import recorded_outputs, run_snakemake

logger = logging.getLogger(__name__)


def launch(folder: OutputFolder, config: dict[str, Any], execution: Execution) -> bool:
    """Bring the folder up to date with `config`. False if that changed none of its results."""
    work = folder.private / folder.command
    # JSON is YAML, and its escapes carry any file name.
    files.write_text(json.dumps(config, indent=2), work / "config" / "config.yaml")
    files.write_json({"jobs": execution.cores}, work / FIRST_PROFILE)
    contents = Path(CONTENTS["paper" if folder.command == "reproduce" else "cohort"])
    if damaged := _discard_changed(work, contents):
        logger.warning("Working files were damaged, and are made again if needed: %s.", damaged)
    target = [str(contents), "--quiet", "host", "--snakefile", str(HOME / "workflow" / "Snakefile")]
    if (work / receipts.RECEIPTS).exists():
        # Snakemake would keep an output whose settings it has lost, whatever the settings now.
        recorded = recorded_outputs([*target, "--cores", "1"], execution.wishes, work)
        lost = [work / name for name in recorded if not recorded[name] and (work / name).exists()]
        _discard(lost, work, contents)
    run_snakemake([*target, *execution.arguments], execution.wishes, work)
    if damaged := _discard_changed(work, contents):
        raise Failure(
            f"Working files were damaged during the run: {damaged}. Earlier results are "
            "untouched. Run the same command again to make them anew."
        )
    return _publish(folder, work, contents)


def advice(out: Path, command: str) -> list[str]:
    """What the diagnostics of the cohort's published fit ask of the user."""
    cohort = out / PUBLISHED["run"].relative_to(PUBLISHED[command])
    return files.read_json(cohort / "fit" / "summary.json")["advice"]


def comparison(out: Path) -> list[str]:
    """What the published comparison found."""
    found = files.read_json(out / "comparison.json")
    return [f"{found['headline']}.", *found["remarks"]]


def known_patterns(out: Path) -> str:
    """What the published tests of the atlas found."""
    return files.read_json(out / presence.RECORD)["headline"]


def _discard_changed(work: Path, contents: Path) -> str:
    """Remove each output that is not as its job left it, and list those that were there."""
    changed = receipts.changed(work)
    damaged = listed(path for path in changed if path.exists())
    _discard(changed, work, contents)
    return damaged


def _discard(outputs: list[Path], work: Path, contents: Path) -> None:
    # Snakemake looks for missing files only while its target is missing too.
    for output in [work / contents, *outputs] if outputs else []:
        receipts.discard(output, work)


def _publish(folder: OutputFolder, work: Path, contents: Path) -> bool:
    """Options such as --dry-run or --until leave files that differ from the last complete set."""
    source = work / PUBLISHED[folder.command]
    if not (work / contents).exists():
        return False
    checksums = {
        str((work / name).relative_to(source)): checksum
        for name, checksum in files.read_json(work / contents).items()
    }
    if folder.holds(checksums):
        return False
    for name, checksum in checksums.items():
        if not (source / name).exists() or files.sha256(source / name) != checksum:
            return False
        # Copies, since a link would let an edit to a result into the next run.
        (folder.staging / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(source / name, folder.staging / name)
    return folder.publish()
