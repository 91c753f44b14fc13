"""The units of known values, and the share of an element in its oxide."""

import re
from typing import NamedTuple

from jplse_core.preparation.isotopes import ATOMIC_NUMBERS

MASS_FRACTION = "µg/g"
WHOLE = 1.001e6  # in that unit, with room for rounding
# Those in which certificates and microprobes give the major elements.
OXIDES = """
SiO2 TiO2 Al2O3 Cr2O3 FeO Fe2O3 MnO NiO MgO CaO SrO BaO Na2O K2O P2O5 SO3 B2O3 Li2O ZnO PbO ZrO2
HfO2 SnO2 WO3 Y2O3 La2O3 Ce2O3 Nd2O3 Nb2O5 Ta2O5 ThO2 UO2
""".split()  # noqa: SIM905

_PREFIXES = {"k": 1e3, "": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_QUOTIENT = re.compile(r"([kmunpf]?)(g|mol|l)(?:/([kmunpf]?)(g|mol|l))?")
_NAMED = {
    **dict.fromkeys(("%", "wt%", "%wt", "%m/m", "m/m%", "%w/w", "mass%", "weight%"), ("g/g", 1e-2)),
    "ppm": ("g/g", 1e-6),
    "ppb": ("g/g", 1e-9),
    "ppmw": ("g/g", 1e-6),
    "vol%": ("l/l", 1e-2),
    "%v/v": ("l/l", 1e-2),
    "ppmv": ("l/l", 1e-6),
    "ppbv": ("l/l", 1e-9),
    "mol%": ("mol/mol", 1e-2),
    "pa": ("Pa", 1.0),
    "mbar": ("Pa", 100.0),
    "bar": ("Pa", 1e5),
}
_MOLAR = re.compile(r"([munpf]?)M")
_OXIDE = re.compile(r"([A-Z][a-z]?)([1-9]?)O([1-9]\d?)?(?:[ _]?\(?(?:[tT]|tot|total)\)?|\*)?")
# The standard atomic weights of IUPAC's commission (CIAAW), to six digits at most.
_WEIGHTS = """
H 1.008 Li 6.94 Be 9.01218 B 10.81 C 12.011 N 14.007 O 15.999 Na 22.9898 Mg 24.305 Al 26.9815
Si 28.085 P 30.9738 S 32.06 K 39.0983 Ca 40.078 Sc 44.9559 Ti 47.867 V 50.9415 Cr 51.9961
Mn 54.938 Fe 55.845 Co 58.9332 Ni 58.6934 Cu 63.546 Zn 65.38 Ga 69.723 Ge 72.63 As 74.9216
Rb 85.4678 Sr 87.62 Y 88.9058 Zr 91.224 Nb 92.9064 Mo 95.95 Cd 112.414 Sn 118.71 Sb 121.76
Cs 132.905 Ba 137.327 La 138.905 Ce 140.116 Pr 140.908 Nd 144.242 Sm 150.36 Eu 151.964 Gd 157.25
Tb 158.925 Dy 162.5 Ho 164.93 Er 167.259 Tm 168.934 Yb 173.045 Lu 174.967 Hf 178.486 Ta 180.948
W 183.84 Pb 207.2 Bi 208.98 Th 232.038 U 238.029
""".split()  # noqa: SIM905
ATOMIC_WEIGHTS = dict(zip(_WEIGHTS[::2], map(float, _WEIGHTS[1::2]), strict=True))


class Unit(NamedTuple):
    kind: str  # units of one kind can be converted into each other
    size: float


def unit_named(text: str) -> Unit | None:
    """None for a unit that is not known here."""
    plain = re.sub("[µμ]", "u", text.strip())
    if molar := _MOLAR.fullmatch(plain):
        return Unit("mol/l", _PREFIXES[molar[1]])
    plain = re.sub(r"[ ·*]+(\w+?)\^?(?:[-−–]1|⁻¹)$", r"/\1", plain.lower())
    plain = re.sub(r"[\s.()]|(?<=wt)-", "", plain)
    if plain in _NAMED:
        return Unit(*_NAMED[plain])
    if not (parts := _QUOTIENT.fullmatch(plain)):
        return None
    top, measure, bottom, per = parts.groups("")
    return Unit(f"{measure}/{per}", _PREFIXES[top] / _PREFIXES[bottom])


def element_in(analyte: str) -> tuple[str, float] | None:
    """The element that a symbol or an oxide stands for, and its share of the mass."""
    if analyte in ATOMIC_NUMBERS:
        return analyte, 1.0
    oxide = _OXIDE.fullmatch(analyte)
    if not oxide or oxide[1] not in ATOMIC_WEIGHTS:
        return None
    own = ATOMIC_WEIGHTS[oxide[1]] * int(oxide[2] or 1)
    return oxide[1], own / (own + ATOMIC_WEIGHTS["O"] * int(oxide[3] or 1))


def oxides_of(element: str) -> list[str]:
    return [oxide for oxide in OXIDES if re.fullmatch(rf"{re.escape(element)}\d?O\d?", oxide)]
