import io
import re
import zipfile

import numpy as np
import pytest

from jplse_core import Signal, fit, scale_space
from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis, Method
from jplse_core.plateaus.calibration.materials import KnownValue, Materials
from jplse_core.plateaus.calibration.plan import Label, Plan, proposed_labels
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.editing import Editor
from jplse_core.plateaus.exports import write_xlsx
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.sample_count import gamma_for_samples
from jplse_core.plateaus.settings import TableSettings
from jplse_core.plateaus.zones import zones_of
from jplse_core.preparation.trace import prepare

WIDTH = 40


def analysed(columns, penalty=1e4, **settings):
    x = np.arange(len(next(iter(columns.values()))), dtype=float)
    channels = [Signal(name, x, np.asarray(y, float)) for name, y in columns.items()]
    trace = prepare(channels[0], "none")
    method = Method(settings=TableSettings(trim_start=0, trim_end=0, **settings))
    chosen = fit(trace.values, penalty=penalty)
    return Analysis(
        "run", method, trace, channels, scale_space(trace.values), chosen, penalty / x.size
    )


def with_blanks(heights, rng, noise=2.0):
    levels = np.append(np.column_stack([np.zeros(len(heights)), heights]), 0) + 10
    return np.repeat(levels, WIDTH) + rng.normal(0, noise, levels.size * WIDTH)


def calibrated(analysis, plan):
    return Delivery([Report.of(analysis)]).calibrated(plan).concentrations


def ladder(amounts, unit="ng/mL"):
    known = [KnownValue(f"L{i}", "M44", amount, unit) for i, amount in enumerate(amounts)]
    labels = [Label(f"Sample {i + 1}", "standard", f"L{i}") for i in range(len(amounts))]
    return Plan(tuple(known), tuple(labels))


def test_a_line_gives_amounts_a_limit_and_flags_beyond_its_range():
    y = with_blanks([1050, 2050, 5050, 3050, 9050], np.random.default_rng(0))
    result = calibrated(analysed({"M44": y}), ladder([1, 2, 5]))
    assert result.units == ["ng/mL"]
    assert result.value[3:, 0] == pytest.approx([3, 9], abs=0.005)
    assert list(result.flags[3:, 0]) == ["", "outside the standards' range"]
    # Two blanks of 40 points, with an SD of 2, round a sample of 40; 1,000 counts a unit.
    assert result.limit[3, 0] == pytest.approx(3 * 2 * np.sqrt(1 / 80 + 1 / 40) / 1000, rel=0.2)


def test_a_bad_standard_on_a_line_is_flagged_until_it_is_left_out():
    y = with_blanks([1000, 2000, 2400, 5000, 4000], np.random.default_rng(0))
    analysis, plan = analysed({"M44": y}), ladder([1, 2, 3, 5])
    assert "standards disagree" in calibrated(analysis, plan).flags[4, 0]
    mended = calibrated(analysis, Plan(plan.known, (*plan.labels, Label("Sample 3", "left out"))))
    assert (mended.value[4, 0], mended.flags[4, 0]) == (pytest.approx(4, abs=0.005), "")
    assert mended.estimates[0].residual[2] == pytest.approx(-20, abs=0.1)


@pytest.mark.parametrize("divisor", ["", "Si29"])
def test_the_errors_are_as_large_as_the_scatter_of_repeated_runs(divisor):
    """The known values are wrong in each run too, by as much as they are said to be."""
    misses = []
    for rng in map(np.random.default_rng, range(80)):
        strontium = with_blanks([1000, 1500, 3000], rng, noise=25)
        analysis = analysed(
            {"Si29": with_blanks([9e3] * 3, rng), "Sr88": strontium}, ratio_to=divisor
        )
        known = [KnownValue(name, "Si", 900, "ppm") for name in "ab"]
        for name, value in (("a", 10), ("b", 30)):
            known.append(KnownValue(name, "Sr", rng.normal(value, value / 250), "ppm", value / 250))
        labels = Label("Sample 1", "standard", "a"), Label("Sample 3", "standard", "b")
        result = calibrated(analysis, Plan(tuple(known), labels, 900))
        misses.append((result.value[1, 1] - 15) / result.se[1, 1])
    assert 0.7 < np.sqrt(np.mean(np.square(misses))) < 1.2


def test_what_is_not_known_is_flagged_and_never_guessed():
    rng = np.random.default_rng(0)
    names = ["Si29", "Sr88", "La139", "U238", "Pb208", "Flow"]
    analysis = analysed({name: with_blanks([900, 800], rng) for name in names}, ratio_to="Si29")
    rows = [("Si", 9, "%"), ("Sr", 5, "drops"), ("U", 4, "ppm"), ("U", 5, "ppm"), ("Pb", 2, "ppm")]
    plan = Plan(tuple(KnownValue("a", *row) for row in rows), (Label("Sample 1", "standard", "a"),))
    result = calibrated(analysis, plan)
    assert np.isnan(result.value[1]).all()
    lacking = "outside the standards' time, no internal value"
    reasons = [
        lacking,
        "unknown unit",
        "no known value",
        "two known values",
        lacking,
        "unknown element",
    ]
    assert list(result.flags[1]) == reasons
    with pytest.raises(UserError, match="no usable value for Si29"):
        calibrated(analysis, Plan(plan.known[1:], plan.labels))


def test_an_empty_blank_has_a_limit_of_one_count_and_values_under_it_are_kept():
    counts = np.zeros(5 * WIDTH)
    counts[WIDTH : 2 * WIDTH] = 1000 + 10 * (np.arange(WIDTH) % 2)
    counts[3 * WIDTH] = 10
    columns = {"Si29": with_blanks([900, 900], np.random.default_rng(0)), "M44": counts}
    result = calibrated(analysed(columns), ladder([1.005]))
    one_count = 10 / np.sqrt(WIDTH) / 1000
    assert result.limit[1, 1] == pytest.approx(3 * one_count * np.sqrt(1 / 80 + 1 / 40))
    assert result.value[1, 1] == pytest.approx(10 / WIDTH / 1000)
    assert "below detection limit" in result.flags[1, 1]


@pytest.mark.parametrize(
    ("analyte", "unit", "channel", "wanted"),
    [
        ("CaO", "wt.%", "43Ca", 1e4 * 40.078 / 56.077),
        ("Al2O3", "%m/m", "Al27 -> 27", 1e4 * 53.963 / 101.96),
        ("FeO(t)", "g/kg", "Fe57", 1e3 * 55.845 / 71.844),
        ("206Pb", "μg g-1", "Pb206", 1),
        ("206Pb", "ppm", "Pb207", np.nan),
        ("CO2", "ppm", "Co59", np.nan),
        ("Sr", "mg/L", "Sr88", np.nan),
    ],
)
def test_known_values_come_out_in_micrograms_a_gram(analyte, unit, channel, wanted):
    amount = Materials([KnownValue("NIST-612", analyte, 1, unit)]).amount(
        "nist 612", channel, "µg/g"
    )
    assert amount.value == pytest.approx(wanted, nan_ok=True)


def test_names_that_start_with_a_material_are_proposed():
    names = ["NIST610z-01", "NIST610z-02", "nist 612", "NIST6100", "zircon"]
    assert proposed_labels(names, ["NIST-610", "NIST612", "NIST614"]) == [
        Label("NIST610z*", "standard", "NIST-610"),
        Label("nist 612*", "check", "NIST612"),
    ]
    assert proposed_labels(["Std 1", "Std 10"], ["Std 1"]) == [Label("Std 1", "standard", "Std 1")]


def test_an_inclusion_is_a_zone_but_a_fading_signal_is_none():
    rng, point = np.random.default_rng(0), np.arange(120)
    fading = (point >= 40) * np.exp(-point / 150)
    columns = {"Si29": rng.poisson(200 + 9e4 * fading), "Zr90": rng.poisson(5 + 2e4 * fading)}
    assert zones_of(analysed(columns, penalty=1e10), 1) == []

    columns["La139"] = rng.poisson(1 + 300 * fading * np.where(point >= 90, 6, 1))
    analysis = analysed(columns, penalty=1e10)
    clean, included = zones_of(analysis, 1)
    assert clean == (40, 89, [])
    assert included.raised == [("La139", pytest.approx(6, rel=0.1))]

    edits = Editor(analysis.trace, analysis.windows, ()).keep(1, clean.start, clean.stop)
    kept = analysed(columns, penalty=1e10, edits=edits)
    row = {key: column[5] for key, column in kept.plateaus.items()}
    assert (row["n"], row["masked"], row["manual"]) == (50, 30, "points")
    assert row["mean"] == pytest.approx(columns["La139"][40:90].mean())
    assert Editor(kept.trace, kept.windows, edits).restore(1) == ()


def test_a_finer_fit_is_found_for_a_longer_list_of_names():
    columns = {"Si29": with_blanks([900, 60, 900], np.random.default_rng(0))}
    coarse = analysed(columns, penalty=1e6)
    assert list(coarse.windows.roles).count("sample") == 2
    penalty = gamma_for_samples(coarse, 3) * 7 * WIDTH
    assert list(analysed(columns, penalty).windows.roles).count("sample") == 3
    assert gamma_for_samples(coarse, 500) is None


def glass_and_unknown(internal_value=300_000, ratio_to="Si29", inclusion=0):
    rng = np.random.default_rng(0)
    columns = {"Si29": with_blanks([9000, 9000], rng), "La139": with_blanks([400, 0], rng)}
    columns["La139"][4 * WIDTH - 10 : 4 * WIDTH] += inclusion
    known = (KnownValue("glass", "Si", 300_000, "ppm"), KnownValue("glass", "La", 400, "ppm"))
    plan = Plan(known, (Label("Sample 1", "standard", "glass"),), internal_value)
    return Delivery([Report.of(analysed(columns, ratio_to=ratio_to))]).calibrated(plan)


def test_an_inclusion_is_flagged_in_its_own_channel():
    for inclusion, flagged in ((0, []), (200, [[1, 1]])):
        flags = glass_and_unknown(inclusion=inclusion).concentrations.flags.astype(str)
        assert np.argwhere(np.char.find(flags, "inclusion") >= 0).tolist() == flagged


def test_an_internal_standard_that_is_lacking_or_in_another_unit_is_noted():
    def notes(**choices):
        return " ".join(glass_and_unknown(**choices).concentrations.notes)

    assert "Check its unit" in notes(internal_value=30)
    assert "No internal standard" in notes(internal_value=None, ratio_to="")
    assert "unit" not in notes()


def test_only_a_value_below_its_limit_is_styled_in_the_workbook():
    write_xlsx(glass_and_unknown(), content := io.BytesIO())
    with zipfile.ZipFile(content) as book:
        pages = [book.read(name).decode() for name in book.namelist() if "worksheets/s" in name]
    (page,) = (page for page in pages if "La139 detection limit" in page)
    assert re.findall(r'<c r="([A-Z]+[2-9])" s=', page) == ["F3"]
