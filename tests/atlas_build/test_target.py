"""The Snakemake target, on a recipe of synthetic cohorts."""

import gzip
import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pandas as pd
import pytest
import yaml

from bbmf.atlas_build.cohorts import take_copy
from bbmf.base.errors import InputError
from bbmf.base.files import sha256
from bbmf.base.home import HOME
from tests.atlas.myelomas import HYPERDIPLOID, PAIR, cohort, write_calls
from tests.commands import PYTHON, bbmf


@pytest.fixture
def served(tmp_path):
    """The address of a folder that is served on this machine alone."""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.slow
def test_it_builds_an_atlas_from_a_download_and_from_copies(tmp_path, served):
    X, copies = cohort(150, HYPERDIPLOID, PAIR), tmp_path / "my copies"
    copies.mkdir()
    paths = [
        write_calls(X, tmp_path / "first.tsv"),
        write_calls(cohort(300, HYPERDIPLOID, seed=2), copies / "second.tsv"),
        copies / "clinical.tsv",
    ]
    (1 * X[PAIR].all(axis=1)).rename("marker").to_csv(paths[2], sep="\t")
    files = {path.name: {"sha256": [sha256(path)]} for path in paths}
    files["first.tsv"]["url"], files["absent.tsv"] = f"{served}/first.tsv", {"sha256": []}
    subtypes = {"subtypes": "clinical.tsv", "subtype_columns": {"marker": "t(0;0)"}}
    recipe = {
        "version": 7,
        "files": files,
        "sources": {"First": {"calls": "first.tsv", "cancers": {"MM": None}, **subtypes}},
        "second_cohorts": {
            name: {"calls": f"{name}.tsv", "cancers": {"MM": None}} for name in ("second", "absent")
        },
    }
    (tmp_path / "config").mkdir()
    (tmp_path / "config/atlas.yaml").write_text(yaml.safe_dump(recipe))
    said = bbmf(
        *("atlas", "--snakefile", HOME / "workflow/Snakefile", "--cores", 1),
        *("--config", f"atlas_files={copies}"),
        program=[PYTHON, "-m", "snakemake"],
        cwd=tmp_path,
        no_proxy="127.0.0.1",
    )
    assert "Built without absent.tsv" in said
    entries = pd.read_csv(tmp_path / "results/atlas/entries.tsv", sep="\t", keep_default_na=False)
    assert entries[["entry", "replication", "subtypes", "version"]].to_numpy().tolist() == [
        ["hyperdiploidy", "replicated", "", 7],
        ["myeloma-1q-13q", "failed", "t(0;0)", 7],
    ]
    assert (tmp_path / "results/atlas/atlas.png").exists()


def test_a_copy_counts_by_its_text_and_a_damaged_one_is_refused(tmp_path):
    copy, checksums = tmp_path / "calls.tsv.gz", [hashlib.sha256(b"text").hexdigest()]
    copy.write_bytes(gzip.compress(b"text"))
    take_copy(copy, checksums, tmp_path / "taken")
    assert (tmp_path / "taken").read_bytes() == b"text"
    for damaged in (gzip.compress(b"other"), gzip.compress(b"text")[:-5], b"text"):
        copy.write_bytes(damaged)
        with pytest.raises(InputError, match="does not have the checksum"):
            take_copy(copy, checksums, tmp_path / "refused")
    assert not (tmp_path / "refused").exists()
