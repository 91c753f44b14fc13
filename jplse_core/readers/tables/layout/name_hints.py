"""What a column's name hints at. Names only break ties that the values leave open."""

import re

from jplse_core.readers.tables.table import Column
from jplse_core.readers.units import SECONDS, split_unit, standard


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?:^| )(?:{words.replace(' ', '|')})(?: |$)")


_TIME = _any_word(
    r"\w*time times timestamp ts elapsed zeit temps tiempo tempo tijd rt seconds secs? "
    r"minutes millis hours dates? datum years? epoch 时间 時間 время"
)
_SPECTRAL = _any_word(
    r"m\sz mz mass masses wave\w* lambda nm shift freq\w* theta twotheta angle energy ppm"
)
_POSITION = _any_word(r"dept depth distance position pos age start end")
_BARE_AXIS = re.compile(r"[xtq]|min|ml|volume|day")
_COUNTER = _any_word(
    r"index idx id no nr num number cycle scan sample row record point pt frame unnamed"
)
_BOOKKEEPING = _any_word(
    r"mode flags? status state step marker events? quality qc error err sd std stdev sigma unc "
    r"uncertainty year yr quarter month mo day hour minute doy date "
    r"lat latitude lon longitude station code"
)
_CHANNELS = _any_word(
    r"isotopes? isotopolog\w* analytes? elements? channels? ch detectors? sensors? variables? "
    r"quantity parameters? ions? mass masses amu m\sz mz"
)
_ISOTOPE = re.compile(r"\[?\d{1,3}([A-Z][a-z]?)\b.{0,12}|([A-Z][a-z]|[BCKPSUVWY])[1-9]\d\d?")
_MEASURE = _any_word(
    r"intensity intensities signal value counts cps absorbance abs abundance int tic close"
)


def _words(column: Column) -> str:
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", split_unit(column.heading)[0])
    return " ".join(re.findall(r"[^\W\d_]+", name.lower()))


def unit_of(column: Column) -> str:
    return standard(column.unit) or split_unit(column.heading)[1]


def names_time(column: Column) -> bool:
    words, unit = _words(column), unit_of(column)
    # Finer units mostly belong to what is measured, such as a latency.
    if SECONDS.get(unit, 0) >= SECONDS["ms"]:
        return not _BOOKKEEPING.search(words) or bool(_TIME.search(words))
    return bool(_TIME.search(words)) or (words == "t" and (not unit or unit in SECONDS))


def names_axis(column: Column) -> bool:
    words = _words(column)
    is_position = bool(_POSITION.search(words) or _BARE_AXIS.fullmatch(words))
    return is_position or names_time(column) or names_spectral_axis(column)


def names_spectral_axis(column: Column) -> bool:
    return bool(_SPECTRAL.search(_words(column)))


def names_channels(column: Column) -> bool:
    """Whether a column says what was measured in each row: by its name, or by listing isotopes."""
    if _CHANNELS.search(_words(column)):
        return True
    excerpt = (column.texts or [])[:: 1 + len(column.values) // 200]
    isotopes = [_ISOTOPE.fullmatch(text) for text in set(excerpt)]
    # Spots may be called S1, S2 and so on, but channels are not all of one element.
    return all(isotopes) and len({m[1] or m[2] for m in isotopes if m}) > 1


def names_mz(column: Column) -> bool:
    return column.heading.lower() in ("m/z", "mz")


def names_counter(column: Column) -> bool:
    return bool(_COUNTER.search(_words(column))) or column.heading == "#"


def names_bookkeeping(column: Column) -> bool:
    return bool(_BOOKKEEPING.search(_words(column)))


def names_measure(column: Column) -> bool:
    return bool(_MEASURE.search(_words(column)))
