"""Which element and mass a channel's name stands for."""

import re
from typing import NamedTuple

_ELEMENTS = """
H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb
Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm
"""
ATOMIC_NUMBERS = {symbol: number for number, symbol in enumerate(_ELEMENTS.split(), 1)}

# Sr88, Sr(88), Sr-88, 88Sr and 88 Sr, with anything after: "Sr88 -> 104", "88Sr [cps]".
_SPELLINGS = (
    re.compile(r"(?<![A-Za-z\d])(?P<element>[A-Z][a-z]?)[ (_-]?(?P<mass>\d{1,3})(?![\d.])"),
    re.compile(r"(?<![A-Za-z\d.])(?P<mass>\d{1,3})[ _-]?(?P<element>[A-Z][a-z]?)(?![A-Za-z])"),
)


class Isotope(NamedTuple):
    element: str
    mass: int


def isotope_in(name: str) -> Isotope | None:
    """None unless the mass is possible for the element, which V1 or S2 is not."""
    for match in (found for spelling in _SPELLINGS for found in spelling.finditer(name)):
        number, mass = ATOMIC_NUMBERS.get(match["element"], 0), int(match["mass"])
        if number and 2 * number <= mass <= 3 * number:
            return Isotope(match["element"], mass)
    return None
