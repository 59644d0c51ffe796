"""Fork the jobs that run on this machine from one server, which imports each library once.

A new Python spends longer on its imports than most jobs spend on their work. Each job is still a
process of its own, in Snakemake's process group, so signals and kills reach it as they would.

    Snakemake's thread --script--> server --fork--> waiter --fork--> job
                       <---- exit status, usage -------'
"""

import ast
import gc
import multiprocessing
import os
import resource
import runpy
import signal
import socket
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from subprocess import CalledProcessError
from typing import Any

from snakemake.script import PythonScript


@contextmanager
def forked_scripts() -> Iterator[None]:
    """Have Snakemake's `script` jobs forked. Enter this before any thread starts."""
    if sys.platform != "linux":  # macOS's own libraries do not allow a fork
        yield
        return
    import_module("bbmf.workflow.preflight")  # and so most of what the Snakefile imports
    requests, servers_end = socket.socketpair()
    server = _fork(_serve, servers_end, requests)
    servers_end.close()
    in_new_python = PythonScript.execute_script

    def execute_script(script: Any, fname: str, edit: bool = False) -> None:
        try:
            waiter = _request(requests, fname)
        except (OSError, EOFError):  # the server is gone
            in_new_python(script, fname, edit)
        else:
            _wait(waiter, script.bench_record)

    PythonScript.execute_script = execute_script  # type: ignore[method-assign]
    try:
        yield
    finally:
        requests.close()
        server.join()


def _request(requests: socket.socket, script: str) -> Connection:
    waiter, waiters_end = multiprocessing.Pipe()
    with waiters_end:
        socket.send_fds(requests, [b"."], [waiters_end.fileno()])
    waiter.send((script, dict(os.environ)))
    waiter.recv()  # the job has started
    return waiter


def _wait(waiter: Connection, benchmark: Any) -> None:
    began = time.monotonic()
    status = -signal.SIGKILL.value  # if the waiter says nothing, for no other signal ends it
    with waiter, suppress(OSError, EOFError):
        status, used = waiter.recv()
    if status:
        raise CalledProcessError(status, "the job's script")
    if benchmark is not None:  # the system's own count, which is exact and needs no polling
        benchmark.running_time = time.monotonic() - began
        benchmark.cpu_time = used.ru_utime + used.ru_stime
        benchmark.cpu_usage = 100 * benchmark.cpu_time
        benchmark.max_rss = used.ru_maxrss / 1024
        benchmark.data_collected = True


def _fork(work: Callable[..., None], *arguments: object) -> BaseProcess:
    gc.freeze()  # or the child's collector would write to, and so copy, all that it shares
    process = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    process.start()
    return process


def _serve(requests: socket.socket, snakemakes_end: socket.socket) -> None:
    """Ends when Snakemake's end closes, and so when Snakemake dies."""
    snakemakes_end.close()
    for kind in (signal.SIGINT, signal.SIGTERM):
        signal.signal(kind, signal.SIG_IGN)
    while descriptors := socket.recv_fds(requests, 1, 1)[1]:
        with suppress(EOFError), Connection(descriptors[0]) as caller:
            script, environment = caller.recv()
            os.environ.update(environment)
            with suppress(Exception):  # the job will meet the same error, and report it
                _import_for(Path(script))
            _fork(_run_and_report, script, caller, requests)


def _import_for(script: Path) -> None:
    for statement in ast.parse(script.read_bytes()).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            exec(ast.unparse(statement), {})
    if "bbmf.inference.fitting" in sys.modules:
        _prepare_for_fits()
    if "bbmf.report.writing" in sys.modules:
        import_module("bbmf.plots")


@cache
def _prepare_for_fits() -> None:
    """What numba and a fit's summary would import on first use."""
    from numba.core.registry import cpu_target

    from bbmf.posterior.diagnostics import arviz_statistics

    cpu_target.target_context.refresh()
    arviz_statistics()


def _run_and_report(script: str, caller: Connection, requests: socket.socket) -> None:
    requests.close()
    job = _fork(_run, script, caller)
    with suppress(OSError):
        caller.send("started")
        job.join()
        caller.send((job.exitcode, resource.getrusage(resource.RUSAGE_CHILDREN)))


def _run(script: str, caller: Connection) -> None:
    caller.close()
    for kind in (signal.SIGINT, signal.SIGTERM):
        signal.signal(kind, signal.default_int_handler)
    runpy.run_path(script, run_name="__main__")
