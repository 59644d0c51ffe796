"""Lists of genes or samples, typed in an option or kept in a file."""

import hashlib
import re
from collections.abc import Sequence

from bbmf.base.errors import InputError
from bbmf.dataset.calling_settings import as_file
from bbmf.readers.sources import Sources
from bbmf.tables.text import as_text, read_bytes
from bbmf.tables.vocabulary import GENE, SAMPLE, column_key

_CASE_LIST = re.compile(r"^case_list_ids:(.*)", re.M)  # cBioPortal's


def read_names(setting: str, flag: str, sources: Sources) -> dict[str, str]:
    """Each name, with the place where it stands. Commas, tabs and lines separate them."""
    text, place = setting, flag
    if path := as_file(setting):
        content = read_bytes(path)
        sources.checksums[path] = hashlib.sha256(content).hexdigest()
        text, place = as_text(content, path, sources.notes).decode(), f"{path}, line {{}}"
    if cases := _CASE_LIST.search(text):
        text = "\n" * text.count("\n", 0, cases.start()) + cases[1]
    rows = {
        number: [cell.strip().strip("\"'") for cell in re.split("[,;\t]", line.partition("#")[0])]
        for number, line in enumerate(text.split("\n"), 1)
    }
    headings = SAMPLE if flag == "--sequenced" else GENE
    names = {
        name: place.replace("{}", str(number))
        for number, cells in (_under_heading(rows, headings) or rows).items()
        for name in cells
        if name and column_key(name) not in headings
    }
    if not names:
        raise InputError(f"{path or flag}: no names. Give one on each line, or with commas.")
    return names


def _under_heading(rows: dict[int, list[str]], headings: Sequence[str]) -> dict[int, list[str]]:
    """If the list is a column of a table."""
    for line, cells in rows.items():
        keys = list(map(column_key, cells))
        for column in (keys.index(heading) for heading in headings if heading in keys):
            return {n: row[column : column + 1] for n, row in rows.items() if n > line}
    return {}
