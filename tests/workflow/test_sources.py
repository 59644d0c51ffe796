from bbmf.workflow import PACKAGE
from bbmf.workflow.sources import contents_of, dependencies


def used_by(*modules):
    return {path.relative_to(PACKAGE).as_posix() for path in dependencies(modules)}


def test_imports_are_followed_through_modules_and_into_functions():
    assert used_by("bbmf.chains") >= {"sampler/run.py", "bits.py", "baselines/asso.py"}


def test_a_packages_templates_count_as_its_code():
    assert "report/templates/cohort.html" in used_by("bbmf.report.cohort")


def test_no_fit_depends_on_a_picture():
    used = used_by("bbmf.workflow.stages", "bbmf.storage", "bbmf.copynumber")
    assert not [name for name in used if name.startswith(("plots/", "report/", "paper/"))]


def test_a_checksum_of_files_follows_their_names_and_contents(tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    seen = {contents_of([one])}
    for path, text in [(one, "a"), (two, "a"), (two, "b")]:
        path.write_text(text)
        seen.add(contents_of([path]))
    assert len(seen) == 4
    assert contents_of([two]) in seen
