"""Jobs that a killed run left behind, running or still in a queue."""

import logging
import sys

import pytest

from bbmf.base import files
from bbmf.workflow import runs
from tests.commands import finish, started, wait_until

ENDLESS_JOB = """if True:
    import time, types
    from bbmf.workflow.job import job

    with job(types.SimpleNamespace(log=["job.log"])):
        print("working", flush=True)
        time.sleep(3600)
"""


@pytest.mark.slow
def test_a_running_job_ends_when_a_later_run_begins(tmp_path):
    files.write_text("5", tmp_path / runs.LATEST_RUN)
    with started(program=[sys.executable, "-c", ENDLESS_JOB], cwd=tmp_path, BBMF_RUN="5") as job:
        wait_until(job.said, job)
        files.write_text("6", tmp_path / runs.LATEST_RUN)
        finish(job, status=1)


def test_a_queued_job_starts_unless_the_run_that_it_sees_is_later(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BBMF_RUN", "5")
    for latest in ("4", "5"):
        files.write_text(latest, runs.LATEST_RUN)
        assert not runs.is_superseded()
    files.write_text("6", runs.LATEST_RUN)
    with pytest.raises(SystemExit, match="later run"):
        runs.prepare(logging.Logger("snakemake"))
