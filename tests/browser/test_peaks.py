import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.gestures import assert_accessible, enter, upload
from tests.browser.test_batch import drop, wait_batch
from tests.browser.test_plateaus import cell, exported, press, wait_table
from tests.plateaus.test_exports import csv_rows, sheets_of
from tests.plateaus.test_peaks import GAS, MASSES
from tests.readers import runs


def test_from_a_spectrum_to_an_exported_list(visit, tmp_path):
    page = visit("plateaus")
    upload(page, GAS)
    expect(page.locator("#plateau-counts")).to_have_text("13 peaks")
    expect(page.locator("#plateau-why-peaks")).to_be_visible()
    wait_table(page)
    assert_accessible(page)

    cell(page, 3, "peak").click()
    press(page, "Merge with next")
    expect(page.locator("#plateau-counts")).to_contain_text("12 peaks")
    press(page, "Undo (Ctrl+Z)")
    cell(page, 3, "peak").click()
    enter(page, "Name of the selected plateau", "Oxygen atom")
    expect(cell(page, 3, "name")).to_have_text("Oxygen atom")
    rows = csv_rows(exported(page, "Table CSV").read_bytes())
    assert [float(row["x"]) for row in rows] == pytest.approx(MASSES, abs=0.03)
    assert rows[3]["name"] == "Oxygen atom"

    page.get_by_role("columnheader", name="Lives from γ").click()
    expect(cell(page, 0, "x")).to_have_text("28.000")

    analysis = tmp_path / "gas.jplse"
    analysis.write_bytes(exported(page, "Save the analysis").read_bytes())
    enter(page, "Segments", 3)
    expect(page.locator("#plateau-counts")).to_contain_text("1 peak")
    page.get_by_label("Report").select_option("plateaus")
    expect(page.get_by_role("tab", name="Samples")).to_be_visible()
    page.locator("input[type=file]").set_input_files(analysis)
    expect(page.locator("#plateau-counts")).to_have_text("13 peaks1 edited")


def test_a_plateaus_spectrum_less_its_blanks_opens_as_a_signal(visit, tmp_path):
    rng, masses = np.random.default_rng(0), np.array([91.05, 118.09, 445.12])
    levels = [[0, 0, 50]] * 30 + [[900, 4000, 50]] * 30 + [[0, 0, 50]] * 30
    scans = [
        runs.spectrum(i, np.add(level, [0, 0, rng.normal()]), x=masses)
        for i, level in enumerate(levels)
    ]
    (path := tmp_path / "infusion.mzML").write_text(runs.mzml(scans))
    page = visit("plateaus")
    upload(page, path)
    expect(page.locator("#plateau-counts")).to_have_text("1 sample2 blanks")
    cell(page, 1, "plateau").click()
    page.get_by_role("tab", name="Spectrum").click()
    press(page, "Open as a signal")
    expect(page.locator("#plateau-title")).to_contain_text("infusion, Sample 1 spectrum")
    expect(cell(page, 1, "x")).to_have_text("118.0900")
    expect(cell(page, 1, "height")).to_have_text("4,000")


def test_a_batch_of_spectra_gives_one_sheet_of_peaks(visit, tmp_path):
    paths = [shutil.copy(GAS, tmp_path / name) for name in ("monday.csv", "tuesday.csv")]
    page = visit("plateaus")
    drop(page, paths)
    wait_batch(page)
    expect(page.locator("#batch-overview .batch-card").first).to_contain_text("13 peaks")
    rows = sheets_of(exported(page, "Export workbook").read_bytes())["Peaks"]
    assert [round(row["x"]) for row in rows] == 2 * MASSES
