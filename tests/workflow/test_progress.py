import io

import pytest

from bbmf.workflow import events
from bbmf.workflow.progress import Progress, share_file


class Terminal(io.StringIO):
    def isatty(self):
        return True


def two_chains(folder, stream, seconds):
    """Of four chains that take 200 s each, two at a time."""
    progress = Progress(folder, stream)
    progress.planned = 7
    for job in (1, 2):
        progress.start(job, "chain", [f"{job}.log"], now=0)
    for now in range(1, seconds + 1):
        for job in (1, 2):
            share_file(folder / f"{job}.log").write_text(f"Sampling: {now // 2}%")
        progress.refresh(now)
    return progress


def test_a_log_gets_a_jobs_state_after_ten_seconds_and_then_ever_more_seldom(tmp_path):
    two_chains(tmp_path, log := io.StringIO(), seconds=170).finish(1)
    assert log.getvalue().splitlines() == [
        *(f"Running chain: sampling, {percent}%" for percent in (5, 10, 20, 40, 80)),
        "Step 1 of 7 done: chain",
    ]


def test_a_terminal_keeps_one_line_up_to_date_below_the_messages(tmp_path):
    two_chains(tmp_path, terminal := Terminal(), seconds=100).say("Hello\n")
    screen = [line.split("\r\033[K")[-1] for line in terminal.getvalue().split("\n")]
    assert screen == ["Hello", "chain: sampling, 50%"]


def test_a_job_that_reports_nothing_shows_its_time_and_a_failed_one_does_not(tmp_path):
    share_file(tmp_path / "old.log").write_text("Sampling: 90%")
    progress = Progress(tmp_path, log := io.StringIO())
    progress.planned = 1
    progress.start(1, "figures", ["old.log"], now=0)
    progress.refresh(12)
    progress.drop(1)
    progress.refresh(100)
    progress.start(1, "figures", ["old.log"], now=100)
    progress.refresh(111)
    assert log.getvalue() == "Running figures: 12 s so far\nRunning figures: 11 s so far\n"


def test_an_event_is_heard_even_after_half_a_line(monkeypatch, capsys):
    monkeypatch.setenv(events.LISTENING, "1")
    events.tell("failure", message="two\nlines, é")
    [line] = capsys.readouterr().err.splitlines()
    assert events.heard(f"50%{line}") == ("failure", {"message": "two\nlines, é"})


@pytest.mark.parametrize("line", ["\n", "[1, 2]\n", f"sample {events.LISTENING} 7\n"])
def test_any_other_line_is_a_message(line):
    assert events.heard(line) == ("message", {"text": line})
