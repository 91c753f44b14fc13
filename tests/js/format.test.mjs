import assert from "node:assert/strict";
import { test } from "node:test";

import * as format from "../../assets/math/format.mjs";
import { rawTicks, toFitted } from "../../assets/math/transform.mjs";

test("numbers keep sensible digits from 1e-14 to 1e12", () => {
  const shown = [1.23456e-14, 0.00123456, -12.3456, 123456, 1.23456e12, 0, Infinity];
  const expected = ["1.235e−14", "0.001235", "−12.35", "123456", "1.235e12", "0", "∞"];
  assert.deepEqual(
    shown.map((value) => format.formatNumber(value)),
    expected,
  );
});

test("a unit step on a plateau of 1e9 is told apart", () => {
  assert.equal(format.formatTo(1e9 + 1.25, 0.01), "1000000001.25");
});

test("a γ reads back as it is shown", () => {
  for (const gamma of [0, 0.16, 3.1415e-7, 1.0000004e20, Infinity]) {
    assert.equal(format.parseNumber(format.formatGamma(gamma)), gamma);
  }
});

test("a decimal comma is read, and anything that is no number is not", () => {
  assert.equal(format.parseNumber(" 0,25 "), 0.25);
  for (const text of ["", "0x10", "1,00,0", "one"])
    assert.ok(Number.isNaN(format.parseNumber(text)));
});

test("names reach Plotly as text", () => {
  assert.equal(format.plotText("<b>&%{x}$"), "&lt;b&gt;&amp;&#37;{x}&#36;");
});

test("a transformed axis has round ticks in raw units, however narrow its range", () => {
  const log = { name: "log", knee: 0 };
  const ticks = (transform, ends) =>
    rawTicks(
      transform,
      ends.map((raw) => toFitted(transform, raw)),
      8,
    ).map(({ raw }) => raw);
  assert.deepEqual(ticks(log, [50, 2e5]), [100, 1000, 1e4, 1e5]);
  assert.deepEqual(ticks(log, [1002.5, 1006.5]), [1003, 1004, 1005, 1006]);
  assert.deepEqual(ticks({ name: "sqrt" }, [-1, 120]), [0, 10, 50, 100]);
});

test("a comma parts thousands where the page would print one, and is a decimal mark elsewhere", () => {
  const typed = {
    "1,000": 1000,
    "12,345,678.5": 12345678.5,
    "0,125": 0.125,
    "1,5": 1.5,
    "1,0005": 1.0005,
  };
  for (const [text, number] of Object.entries(typed))
    assert.equal(format.parseNumber(text), number);
});

test("a title is wrapped before it is cut, and never cut inside a character", () => {
  const fits = (text) => [...text].length <= 9;
  assert.deepEqual(format.wrapped("Total counts", 2, fits), ["Total", "counts"]);
  assert.deepEqual(format.wrapped("Total counts", 1, fits), ["Total co…"]);
  assert.deepEqual(format.wrapped("A sum of all the counts", 2, fits), ["A sum of", "all the …"]);
  assert.deepEqual(format.wrapped("📈".repeat(12), 2, fits), [`${"📈".repeat(8)}…`]);
});
