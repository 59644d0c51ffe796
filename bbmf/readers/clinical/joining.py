"""Join the rows that one or several tables of annotations have for a cohort's samples."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bbmf.base.errors import InputError
from bbmf.dataset.sample_names import Matches
from bbmf.readers.clinical.sheet import Sheet
from bbmf.tables.messages import Notes
from bbmf.tables.vocabulary import is_blank

NO_LINE = -1


class Joined:
    """`cells` has a row for each combination of lines that describes a sample, and `row_of` says
    which is whose. A column that two tables share is filled from both, where they agree.
    """

    def __init__(
        self, matched: dict[Sheet, Matches], compared: Sequence[str], named: Sequence[str]
    ) -> None:
        self.notes = Notes()
        parts = {
            sheet: self._unique_rows(sheet, matched[sheet], compared, named) for sheet in matched
        }
        lines = pd.DataFrame(
            {
                sheet: matches.pairs["name"].map(_line_of(parts[sheet][matches.column]))
                for sheet, matches in matched.items()
            }
        )
        self._lines, row_of = np.unique(
            lines.fillna(NO_LINE).astype(int), return_inverse=True, axis=0
        )
        self.row_of = pd.Series(row_of.ravel(), lines.index)
        self._parts = {
            sheet: part.reindex(own, fill_value="").reset_index(drop=True)
            for (sheet, part), own in zip(parts.items(), self._lines.T, strict=True)
        }
        self.cells = pd.DataFrame(
            {name: self._merged(name) for name in (*compared, *named) if self._holders(name)}
        )

    def origin(self, column: str, row: int | None) -> tuple[Sheet, int | None]:
        """The sheet and the line that a cell came from."""
        holders = self._holders(column)
        if row is None:
            return holders[0], None
        sheet = min(holders, key=lambda sheet: is_blank(self._parts[sheet].at[row, column]))
        return sheet, int(self._lines[row, list(self._parts).index(sheet)])

    def _holders(self, column: str) -> list[Sheet]:
        return [sheet for sheet, part in self._parts.items() if column in part]

    def _merged(self, column: str) -> pd.Series:
        cells, *others = (self._parts[sheet][column] for sheet in self._holders(column))
        for sheet, theirs in zip(self._holders(column)[1:], others, strict=True):
            cells = cells.mask(cells.map(is_blank), theirs)
            differs = (cells.str.casefold() != theirs.str.casefold()) & ~theirs.map(is_blank)
            differs &= pd.to_numeric(cells, "coerce") != pd.to_numeric(theirs, "coerce")
            for row in cells.index[differs]:
                first, line = self.origin(column, row)
                raise InputError(
                    f"{first.place(line)}: {column} is {cells[row]!r}, but {theirs[row]!r} for the "
                    f"same sample in {sheet.name}. Correct one, or rename one of the two columns."
                )
        return cells

    def _unique_rows(
        self, sheet: Sheet, matches: Matches, compared: Sequence[str], named: Sequence[str]
    ) -> pd.DataFrame:
        """The sheet's one row for each name that was matched."""
        key = matches.column
        cells = sheet.cells[
            [n for n in dict.fromkeys([key, *compared, *named]) if n in sheet.cells]
        ]
        cells = cells[cells[key].isin(matches.pairs["name"])].drop_duplicates()
        if cells[key].duplicated(keep=False).mean() > 0.5 and len(cells) > 10:
            # The GDC repeats each patient's row for every treatment.
            varies = cells.groupby(key).nunique().max() > 1
            varying = [name for name in varies.index[varies] if name not in named]
            reason = "Left out, as they differ between the rows of one sample"
            self.notes.add(reason, *(f"“{name}”" for name in varying))
            cells = cells.drop(columns=varying).drop_duplicates()
        if (repeats := cells[key][cells[key].duplicated()]).size:
            first = cells.index[cells[key] == repeats.iloc[0]][0]
            raise InputError(
                f"{sheet.place(repeats.index[0])}: {repeats.iloc[0]!r} has other values on "
                f"{sheet.unit} {first}. Keep one row for each sample."
            )
        return cells


def _line_of(names: pd.Series) -> pd.Series:
    return pd.Series(names.index, names)
