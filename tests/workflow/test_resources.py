from types import SimpleNamespace

from bbmf.workflow.resources import growing, threads_for


def matrix_of(cells, folder):
    path = folder / f"{cells}.tsv"
    with path.open("wb") as file:
        file.truncate(2 * cells)
    return path


def test_a_resource_follows_the_datas_size_and_doubles_on_each_retry(tmp_path):
    memory = growing(1000, per_million_cells=100)
    input = SimpleNamespace(dataset=[matrix_of(5_000_000, tmp_path)])
    assert [memory(None, input, attempt) for attempt in (1, 2, 3)] == [1500, 3000, 6000]


def test_only_a_large_matrix_gets_several_threads(tmp_path):
    assert threads_for(matrix_of(40_000, tmp_path), limit=None) == 1
    assert threads_for(matrix_of(50_000_000, tmp_path), limit=None) == 8
    assert threads_for(matrix_of(50_000_000, tmp_path), limit=2) == 2
