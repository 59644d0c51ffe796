"""From the launcher's options to Snakemake's."""

import argparse
import logging
import os
import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import yaml

from bbmf.base.errors import InputError
from bbmf.base.home import HOME
from bbmf.base.tasks import thread_count
from bbmf.workflow import configuration
from bbmf.workflow.configuration import Config
from bbmf.workflow.events import Wishes

logger = logging.getLogger(__name__)

PROFILE_VARIABLE = "SNAKEMAKE_PROFILE"
PROFILES = HOME / "workflow" / "profiles"
# Others work on a login node too, so a run does not take all of it unasked.
LOGIN_NODE_CORES = 4
# A profile need not name a scheduler or a number of jobs. The launcher puts this one below it.
FIRST_PROFILE = "config/profile.yaml"


@dataclass(frozen=True)
class Execution:
    """Where and how the jobs run, which never changes a result."""

    profile: str | None = None
    partition: str | None = None
    account: str | None = None
    extra: Sequence[str] = ()
    threads: int | None = None

    @property
    def is_local(self) -> bool:
        elsewhere = re.compile("--(profile|executor)|-e")
        return not self.profile and not any(map(elsewhere.match, self.extra))

    @property
    def placement(self) -> dict[str, str]:
        named = {"slurm_partition": self.partition, "slurm_account": self.account}
        return {resource: value for resource, value in named.items() if value}

    @property
    def wishes(self) -> Wishes:
        to_read = re.compile(r"-[a-z]*n[a-z]*$|--(dry|verbose|report$|lint)")
        return Wishes(self.is_local, any(map(to_read.match, self.extra)), self.placement)

    @property
    def cores(self) -> int:
        """On this machine."""
        cores = thread_count(self.threads)
        return self.threads or min(cores, LOGIN_NODE_CORES if self.profile else cores)

    @property
    def arguments(self) -> list[str]:
        if self.profile:
            profiles = ["--profile", FIRST_PROFILE, "--profile", self.profile]
            arguments = [*profiles, "--local-cores", str(self.cores)]
        else:
            arguments = ["--cores", str(self.cores)]
        # A flag comes last, so that a target among the extras is not taken for an option's value.
        return [*arguments, "--nocolor", *self.extra]

    def check(self, out: Path) -> None:
        if self.placement and not self.profile:
            raise InputError("--partition and --account need a scheduler. Add --profile slurm.")
        if self.is_local:
            return
        # Snakemake quotes a cluster job's folder as Python would, and Slurm expands a % in it.
        path = str(out.resolve())
        if repr(path)[1:-1] != path or "%" in path or ("'" in path and re.search("[$`]", path)):
            raise InputError(
                f"Jobs on a cluster cannot work in {path}. Choose an --out whose path has no % "
                """or \\, and no ' together with ", $ or `."""
            )


def choose_profile(typed: str | None, extra: Sequence[str]) -> str | None:
    """The --profile that was typed, or else Snakemake's variable. `none` is no profile."""
    ambient = os.environ.get(PROFILE_VARIABLE)
    if typed or "--profile" in extra or ambient in (None, "", "none"):
        return None if typed == "none" else typed
    if "SLURM_JOB_ID" in os.environ:
        logger.info("Running inside this Slurm job: %s does not apply here.", PROFILE_VARIABLE)
        return None
    logger.info(
        "Using --profile %s, from %s. To run here, add --profile none.", ambient, PROFILE_VARIABLE
    )
    return ambient


def split_config(extra: Sequence[str]) -> tuple[Config, list[str]]:
    """The config among Snakemake's options, for the launcher to check, and the other options.

    Snakemake runs in another folder, so the paths that it would be given are made absolute.
    """
    parser = argparse.ArgumentParser("bbmf ... --", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    parser.add_argument("--report", nargs="?", const="snakemake_report.html")
    parser.add_argument("--profile")
    parser.add_argument("--directory", "-d", "--snakefile", "-s", dest="reserved")
    known, others = parser.parse_known_args(extra)
    if known.reserved:
        raise InputError("bbmf chooses Snakemake's --directory and --snakefile. Use --out.")
    if known.report:
        others += ["--report", str(Path(known.report).absolute())]
    if known.profile:
        others += ["--profile", find_profile(known.profile)]
    from_files = [configuration.read(_find_config(name)) for name in known.configfile]
    return configuration.merge({}, *from_files, *map(_parse_setting, known.config)), others


def _parse_setting(setting: str) -> Config:
    key, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"--config {setting} gives no value. Write KEY=VALUE, as rank=4.")
    try:
        value = yaml.safe_load(text)
    except yaml.YAMLError:
        value = text
    return reduce(lambda inner, name: {name: inner}, reversed(key.split(".")), value)


def _find_config(name: str) -> Path:
    """A file of the user's, else one that bbmf ships, such as config/commpass.yaml."""
    return HOME / name if not Path(name).exists() and (HOME / name).is_file() else Path(name)


def find_profile(name: str) -> str:
    """A folder of the user's, else one of ours, else a name for Snakemake to look up."""
    path = Path(name)
    if path.is_file() or any(path.glob("config*.yaml")) or any(path.glob("profile*.yaml")):
        return str(path.absolute())
    if not (PROFILES / name).is_dir():
        return name
    if name == "slurm" and not shutil.which("sbatch"):
        raise InputError("--profile slurm needs sbatch. Run this on a cluster's login node.")
    return str(PROFILES / name)
