"""Phrases that the readers' messages share."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or f'{noun}s'}"


def row_list(numbers: Sequence[int]) -> str:
    """Such as "row 4", "rows 4 to 9" or "rows 4, 8, 15 and 20 more"."""
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"rows {numbers[0]} to {numbers[-1]}"
    if len(numbers) <= 4:
        return f"rows {', '.join(map(str, numbers[:-1]))} and {numbers[-1]}"
    return f"rows {', '.join(map(str, numbers[:3]))} and {len(numbers) - 3:,} more"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Such as "a, b, c and 20 more"."""
    shown = ", ".join(map(shortened, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def shortened(text: object, width: int = 40) -> str:
    """A file's own text, made fit for one line of a message or a terminal."""
    words = "".join(c if c.isprintable() else " " for c in str(text)[: 4 * width]).split()
    line = " ".join(words)
    return line if len(line) <= width else line[: width - 1] + "…"
