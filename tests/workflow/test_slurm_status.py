"""Which command asks after jobs, on mocks of clusters."""

import pytest

from bbmf.workflow import slurm


@pytest.mark.parametrize(
    ("age", "has_accounts", "chosen", "warns"),
    [
        (300, True, "squeue", False),
        (0, True, "squeue", False),
        (60, True, "sacct", False),
        (150, True, "sacct", False),
        (60, False, "squeue", True),
    ],
)
def test_squeue_serves_only_where_it_remembers_a_job_until_it_is_next_asked(
    tmp_path, monkeypatch, capsys, age, has_accounts, chosen, warns
):
    scripts = {"scontrol": f"echo 'MinJobAge = {age} sec'", "sacct": f"exit {1 - has_accounts}"}
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert slurm.status_command.__wrapped__() == chosen
    assert ("forgets a job after 60 s" in capsys.readouterr().err) == warns
