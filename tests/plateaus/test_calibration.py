import io
import re
import zipfile

import numpy as np
import pytest

from jplse_core import Signal, fit, scale_space
from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis, Method
from jplse_core.plateaus.calibration.materials import KnownValue, Materials
from jplse_core.plateaus.calibration.notes import notes_on
from jplse_core.plateaus.calibration.plan import Label, Plan, proposed_labels
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.editing import Editor
from jplse_core.plateaus.exports import write_xlsx
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.sample_count import gamma_for_samples
from jplse_core.plateaus.settings import Edit, TableSettings
from jplse_core.plateaus.zones import zones_of
from jplse_core.preparation.trace import prepare
from tests.plateaus.test_exports import sheets_of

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


def glass_and_unknown(internal_value=300_000, ratio_to="Si29", inclusion=0, own=None, edits=()):
    rng = np.random.default_rng(0)
    columns = {"Si29": with_blanks([9000, 9000], rng), "La139": with_blanks([400, 0], rng)}
    columns["La139"][4 * WIDTH - 10 : 4 * WIDTH] += inclusion
    known = (KnownValue("glass", "Si", 300_000, "ppm"), KnownValue("glass", "La", 400, "ppm"))
    labels = Label("Sample 1", "standard", "glass"), Label("Sample 2", internal_value=own)
    report = Report.of(analysed(columns, ratio_to=ratio_to, edits=edits))
    return Delivery([report]).calibrated(Plan(known, labels, internal_value))


@pytest.mark.parametrize(
    ("given", "silicon"),
    [
        (153_000, 153_000),
        ("15.3 wt %", 153_000),
        ("153 mg g-1 Si", 153_000),
        ("32.8 wt% SiO2", 153_319),
    ],
)
def test_an_internal_value_may_say_what_it_is_of(given, silicon):
    for choice in ("internal_value", "own"):
        result = glass_and_unknown(**{choice: given}).concentrations
        assert result.value[1, 0] == pytest.approx(silicon, abs=1)


@pytest.mark.parametrize("given", ["153000 µg/g Al", "153 mg/L Si"])
@pytest.mark.parametrize("choice", ["internal_value", "own"])
def test_an_internal_value_of_something_else_is_not_used(given, choice):
    result = glass_and_unknown(**{choice: given}).concentrations
    assert np.isnan(result.value[1]).all()
    assert f"{given} is not used, as it does not give Si29 in µg/g." in notes_on(result)


@pytest.mark.parametrize("given", ["", "much", "32.8 SiO2", "32,8 wt%", "nan ppm", "0 ppm"])
def test_an_internal_value_that_is_not_understood_is_refused(given):
    with pytest.raises(UserError, match="value"):
        Plan(internal_value=given)


def test_a_standard_that_is_named_like_another_material_is_noted():
    analysis = analysed(
        {"M44": with_blanks([1000, 500], np.random.default_rng(0))}, named_after="L1"
    )
    for material, is_noted in (("L0", True), ("L1", False)):
        plan = Plan(ladder([1, 2]).known, (Label("L1 (1)", "standard", material),))
        note = "Named like L1, but taken for L0: L1 (1). Check the material."
        assert (note in notes_on(calibrated(analysis, plan))) == is_noted


@pytest.mark.parametrize(("iron", "problem"), [(7.8, ""), (14.8, ""), (20, "two known values")])
def test_an_element_must_agree_with_one_of_its_oxides_or_with_their_sum(iron, problem):
    rows = ("Fe", iron), ("FeO", 10), ("Fe2O3", 10)
    amount = Materials(KnownValue("m", *row, "wt%") for row in rows).amount("m", "Fe57", "wt%")
    assert amount.problem == problem
    assert problem or amount.value == iron


def test_an_inclusion_that_is_left_out_is_no_longer_flagged():
    edits = (Edit("omit", 4 * WIDTH - 10, 4 * WIDTH - 1),)
    assert (
        "inclusion" not in glass_and_unknown(inclusion=200, edits=edits).concentrations.flags[1, 1]
    )


def test_a_firing_with_no_sample_is_noted_and_can_be_made_one():
    columns = {"M44": with_blanks([1000, 0, 500], np.random.default_rng(0))}
    firings = tuple(Edit("firing", at * WIDTH, (at + 1) * WIDTH, f"s{at}") for at in (1, 3, 5))
    plan = Plan(ladder([1]).known, (Label("s1", "standard", "L0"),))
    analysis = analysed(columns, edits=firings)
    write_xlsx(Delivery([Report.of(analysis)]).calibrated(plan), content := io.BytesIO())
    sheets = sheets_of(content.getvalue())
    assert list(sheets)[:2] == ["Concentrations", "Notes"]
    assert any("A sample may be missing" in row["note"] for row in sheets["Notes"])
    assert list(sheets["Notes"][-1].values()) == [
        *("Not listed as a sample, but in doubt: laser was on.", "run", 2 * WIDTH, 5 * WIDTH - 1)
    ]

    edits = Editor(analysis.trace, analysis.windows, firings).sample_firings(2)
    result = calibrated(analysed(columns, edits=edits), plan)
    assert [info.name for info in result.samples.infos] == ["s1", "s3", "s5"]
    assert result.value[1, 0] < result.limit[1, 0]
    assert not any("missing" in note for note in notes_on(result))


def test_an_inclusion_is_flagged_in_its_own_channel():
    for inclusion, flagged in ((0, []), (200, [[1, 1]])):
        flags = glass_and_unknown(inclusion=inclusion).concentrations.flags.astype(str)
        assert np.argwhere(np.char.find(flags, "inclusion") >= 0).tolist() == flagged


def test_an_internal_standard_that_is_lacking_or_in_another_unit_is_noted():
    def notes(**choices):
        return " ".join(notes_on(glass_and_unknown(**choices).concentrations))

    assert "Over 100%: Sample 2, in Si29." in notes(internal_value=1_500_000)
    assert "Over 100%" not in notes(internal_value="100 wt% Si")
    assert "Check its unit" in notes(internal_value=30)
    assert "No internal standard" in notes(internal_value=None, ratio_to="")
    assert "unit" not in notes()


def test_the_workbook_rounds_and_marks_values_as_the_page_does():
    write_xlsx(glass_and_unknown(), content := io.BytesIO())
    with zipfile.ZipFile(content) as book:
        page, styles = (
            book.read(f"xl/{name}.xml").decode() for name in ("worksheets/sheet1", "styles")
        )
    looks = re.findall(
        r'<xf numFmtId="(\d+)" fontId="\d+" fillId="(\d+)"', styles.split("<cellXfs")[1]
    )
    codes = dict(re.findall(r'numFmtId="(\d+)" formatCode="([^"]+)"', styles))
    found = {cell: looks[int(i)] for cell, i in re.findall(r'<c r="([EF][23])" s="(\d+)"', page)}
    assert codes[found["F2"][0]] == "0.0"  # 400
    assert [cell for cell, (code, _) in found.items() if "[" in codes.get(code, "")] == ["F3"]
    assert [cell for cell, (_, fill) in found.items() if fill != "0"] == ["E3", "F3"]  # too late


def test_a_note_counts_equal_names_but_not_long_ones_that_start_alike():
    columns = {"M44": with_blanks([1000, 2000, 3000], np.random.default_rng(0))}
    for ends, is_counted in (("aa", True), ("ab", False)):
        places = zip((3, 5), ends, strict=True)
        edits = tuple(Edit("name", i * WIDTH, (i + 1) * WIDTH - 1, "x" * 30 + e) for i, e in places)
        notes = notes_on(calibrated(analysed(columns, edits=edits), ladder([1])))
        (note,) = (one for one in notes if one.startswith("Outside the standards' range"))
        assert ("(2 times)" in note) == is_counted
