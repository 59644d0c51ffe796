from bbmf.workflow.progress import worth_showing

ROUTINE = """\
Building DAG of jobs...
Execute 1 jobs...

[Fri Mar  6 09:15:05 2026]
localrule chain:
    output: results/work/cohort/chain_1.npz
    jobid: 3
[Fri Mar  6 09:15:09 2026]
Finished jobid: 3 (Rule: chain)
2 of 10 steps (20%) done
"""
FAILURE = """\
Error in rule chain:
    message: SLURM-job '7' failed, SLURM status is: 'TIMEOUT'.
"""
TRACEBACK = """\
Traceback (most recent call last):

  File "chain.py", line 1, in <module>

OSError: [Errno 28] No space left on device
"""


def shown(text):
    return list(worth_showing(text.splitlines(keepends=True)))


def test_a_finished_job_takes_one_line_and_a_failed_one_keeps_its_reason():
    assert "".join(shown(ROUTINE + FAILURE)) == "Step 2 of 10 done: chain\n" + FAILURE


def test_a_traceback_comes_in_one_piece_with_its_cause():
    assert shown(ROUTINE + TRACEBACK)[-1] == TRACEBACK
