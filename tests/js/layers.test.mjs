import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

const ASSETS = new URL("../../assets/", import.meta.url);
// A folder imports only from those before it. The rest, the shell and the pages, come last.
const LAYERS = ["math", "base", "state", "parts"];

const scripts = readdirSync(ASSETS, { recursive: true })
  .filter((path) => path.endsWith(".mjs"))
  .map((path) => path.replaceAll("\\", "/"))
  .map((path) => ({ path, text: readFileSync(new URL(path, ASSETS), "utf8") }));

const rank = (folder) => (LAYERS.includes(folder) ? LAYERS.indexOf(folder) : LAYERS.length);

test("imports between the folders of assets go one way", () => {
  const folderOf = (path, target) => new URL(target, `file:///${path}`).pathname.split("/")[1];
  const imports = scripts
    .flatMap(({ path, text }) =>
      [...text.matchAll(/^(?:import|\}).*"(\.\.\/.*)"/gm)].map(([, to]) => [
        path,
        folderOf(path, to),
      ]),
    )
    .filter(([path, folder]) => folder !== path.split("/")[0]);
  assert.ok(imports.length > 50);
  const upward = imports.filter(([path, folder]) => rank(folder) >= rank(path.split("/")[0]));
  assert.deepEqual(upward, []);
});

test("only base/controls.mjs builds a control", () => {
  const builds = /element\(\s*"(button|input|select|textarea|dialog)"/;
  const builders = scripts.filter(({ text }) => builds.test(text)).map(({ path }) => path);
  assert.deepEqual(builders, ["base/controls.mjs"]);
});
