"""The folder of results. Each section has its own file, so that it can be run again alone."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
from llvmlite.binding import get_host_cpu_name

from bbmf.base import files, provenance
from bbmf.base.tasks import thread_count
from bbmf.plots.style import save_figure
from benchmarks import figures
from benchmarks.measurement import Measurement, Target


def save_section(out: Path, section: str, rows: list[Measurement]) -> None:
    record = {
        "measured": datetime.now(UTC).isoformat(timespec="minutes"),
        "processor": get_host_cpu_name(),
        "cores": thread_count(None),
        "versions": provenance.versions(),
        "rows": [row._replace(value=float(row.value))._asdict() for row in rows],
    }
    with files.atomic(out / "sections" / f"{section}.json") as scratch:
        scratch.write_text(json.dumps(record, indent=1))


def write_summary(out: Path, sections: Iterable[str], toy: bool) -> None:
    """The table and the figures, from the latest run of each section."""
    table, rows = [], {}
    for section in sections:
        if not (path := out / "sections" / f"{section}.json").exists():
            continue
        record = json.loads(path.read_text())
        rows[section] = [
            Measurement(**{**row, "target": row["target"] and Target(*row["target"])})
            for row in record["rows"]
        ]
        table += [
            {"section": section, **_cells(row), "measured": record["measured"]}
            for row in rows[section]
        ]
    files.write_table(pd.DataFrame(table), out / "benchmarks.tsv", index=False)
    warning = " (toy sizes, which say nothing of speed)" if toy else ""
    if aimed := [row for section in rows.values() for row in section if row.target]:
        save_figure(figures.targets(aimed, f"bbmf against its targets{warning}"), out / "targets")
    if sweeps := [row for row in rows.get("samplers", ()) if row.unit == "µs"]:
        save_figure(figures.sweeps(sweeps, f"Time per sweep on one core{warning}"), out / "sweeps")


def _cells(row: Measurement) -> dict[str, str]:
    return {
        "case": row.case,
        "measure": row.measure,
        "value": row.reading,
        "unit": row.unit,
        "target": str(row.target or ""),
        "verdict": row.verdict,
        "note": row.note,
    }
