"""Small data sets that ship with the program. The real ones are in the public domain."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Dataset:
    """A file to be read like any other, and the signal in it to open on."""

    key: str
    title: str
    credit: str
    signal: str

    @property
    def path(self) -> Path:
        return Path(__file__).with_name("data") / f"{self.key}.csv"

    @property
    def materials(self) -> Path | None:
        """The known values of its samples, if it has any."""
        path = self.path.with_name(f"{self.key}-materials.csv")
        return path if path.exists() else None


# Five spots and ten isotopes of the session of 2022-05-10 that the lasertram package ships
# (doi:10.1016/j.acags.2025.100225), rounded to whole counts per second. The glasses' known values
# are from the table of reference materials in the same package, which credits GeoReM for them.
_GLASSES = Dataset(
    key="la-icp-ms",
    title="LA-ICP-MS of five glasses",
    credit="Reference glasses. U.S. Geological Survey, from lasertram (Lubbers, Kent and Russo "
    "2025); public domain.",
    signal="29Si",
)

# As the statsmodels package ships it.
_NILE = Dataset(
    key="nile",
    title="Nile flow, 1871–1970",
    credit="Yearly flow at Aswan (Cobb 1978), from statsmodels; public domain.",
    signal="Volume [1e8 m3]",
)

# Gaussian peaks with an SD of 0.11 at whole masses, on a falling background, with Poisson noise.
_GAS = Dataset(
    key="residual-gas",
    title="Mass spectrum (made up)",
    credit="Made up, to look like the gas in a vacuum chamber with a small leak.",
    signal="Counts",
)

DATASETS = {dataset.key: dataset for dataset in (_GLASSES, _NILE, _GAS)}
