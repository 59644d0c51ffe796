import logging
from types import SimpleNamespace

from bbmf.base import tasks
from bbmf.base.time_left import TimeLeft


def test_the_sweeps_of_a_checkpoint_do_not_count_as_speed():
    pace = TimeLeft(now=0)
    pace.advance(0.5, now=20)
    assert pace.describe(now=20) == "20 s so far"
    pace.advance(0.75, now=50)
    assert pace.describe(now=50) == "75%, about 30 s left"


def test_a_day_of_work_gives_a_log_a_line_every_ten_minutes():
    pace = TimeLeft(now=0)
    due = [now for now in range(0, 86_400, 10) if pace.is_due_in_log(now)]
    assert due[:8] == [10, 20, 40, 80, 160, 320, 640, 1240]
    assert due[-1] - due[-2] == 600


def test_tasks_tell_a_log_and_their_observers_how_far_they_are(monkeypatch, caplog):
    clock, shares = iter([0, 4, 8, 12, 16]), []
    monkeypatch.setattr(tasks, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    monkeypatch.setattr(tasks, "observers", [shares.append])
    with caplog.at_level(logging.INFO, "bbmf"):
        tasks.run_tasks([lambda control: control.report(10)] * 4, 1, "Sampling", 40)
    assert shares[:2] == ["Sampling: 4 s so far", "Sampling: 50%, about 8 s left"]
    assert caplog.messages == ["Sampling: 75%, about 4 s left"]
