"""Decides which decimal mark each column of a table uses."""

from collections.abc import Mapping, Sequence

from jplse_core.readers.tables.cells.numerals import ambiguous_cell, evident_mark, to_number


def decimal_marks(
    excerpts: Mapping[int, Sequence[str]], separator: str | None, given: str | None
) -> tuple[dict[int, str], str, list[str]]:
    """From some cells of each column: its mark, the table's mark, and what was assumed."""
    if given:
        return dict.fromkeys(excerpts, given), given, []
    evident = {column: evident_mark(cells) for column, cells in excerpts.items()}
    votes = [mark for mark in evident.values() if mark]
    doubtful = {c: ambiguous_cell(excerpts[c]) for c, mark in evident.items() if not mark}
    column, example = next(((c, cell) for c, cell in doubtful.items() if cell), (0, None))
    common = max(("point", "comma"), key=votes.count)
    warnings = []
    if example:
        if not votes:
            common = _likelier(example, excerpts[column], separator)
        grouped = ("," in example) == (common == "point")
        usual = "." in example and not grouped and (votes or separator != ";")
        if not usual and (not votes or (grouped and "." in example)):
            warnings.append(
                f"{example} was read as {to_number(example, common):g}, as the decimal mark seems "
                f"to be a {common}. If that is wrong, change the decimal mark."
            )
    return {c: mark or common for c, mark in evident.items()}, common, warnings


def _likelier(example: str, cells: Sequence[str], separator: str | None) -> str:
    """Decimals are written in every cell or vary in length; 987 beside 1,234 means thousands."""
    bare = [cell for cell in cells if cell.strip().lstrip("-").isdigit() and cell.strip() != "0"]
    grouped = len(bare) > 1 and all(len(cell.strip().lstrip("-")) <= 3 for cell in bare)
    if "," in example:
        return "point" if grouped or separator == "," else "comma"
    return "comma" if grouped and separator == ";" else "point"
