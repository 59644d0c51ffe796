import tomllib

from bbmf.base import checksums
from bbmf.workflow.fingerprints import contents_of
from tests.commands import ROOT


def test_checksums_follow_the_order_that_the_linter_holds():
    [contract] = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"][
        "contracts"
    ]
    assert [tuple(row.split(" | ")) for row in contract["layers"][::-1]] == list(checksums.LAYERS)


def test_templates_count_as_code_and_compiled_files_do_not(tmp_path, monkeypatch):
    monkeypatch.setattr(checksums, "PACKAGE", tmp_path)
    seen = []
    for name in ("page.py", "templates/page.html", "__pycache__/page.pyc"):
        (tmp_path / "report" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "report" / name).write_text("text")
        seen.append(checksums.code_checksum.__wrapped__("report"))
    assert seen[0] != seen[1] == seen[2]


def test_no_fit_depends_on_a_picture():
    assert {"sampler", "kernels", "baselines"} < set(checksums.reach("inference"))
    assert not {"plots", "report", "paper"} & set(checksums.reach("inference"))


def test_a_checksum_of_files_follows_their_names_and_contents(tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    seen = {contents_of([one])}
    for path, text in [(one, "a"), (two, "a"), (two, "b")]:
        path.write_text(text)
        seen.add(contents_of([path]))
    assert len(seen) == 4
    assert contents_of([two]) in seen
