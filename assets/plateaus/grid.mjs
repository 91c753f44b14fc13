/** The AG Grid that shows one table at a time, and its link with the selection. */

import { bench } from "./bench.mjs";
import { plateauAt } from "./rows.mjs";

export class Grid {
  #api = null;
  #wanted = null;

  /** `host` holds the dash-ag-grid component `id`, whose script arrives after the page's own. */
  constructor(host, id, lifetime) {
    const observer = new MutationObserver(() => connect());
    const connect = async () => {
      if (!host.querySelector(".ag-root-wrapper")) return;
      observer.disconnect();
      const api = await window.dash_ag_grid.getApiAsync(id);
      if (!lifetime.aborted) this.#connect(api);
    };
    observer.observe(host, { childList: true, subtree: true });
    lifetime.addEventListener("abort", () => observer.disconnect());
    bench.on("select", () => this.#showSelection(true), lifetime);
    connect();
  }

  /** Show `rows`, each with an `id` and an x `at`. Columns are rebuilt only if `shape` is new. */
  show(shape, columns, rows) {
    const isNewShape = shape !== this.#wanted?.shape;
    this.#wanted = { shape, columns, rows };
    this.#render(isNewShape);
  }

  #connect(api) {
    this.#api = api;
    api.addEventListener("cellFocused", ({ rowIndex }) => {
      const row = rowIndex === null ? null : api.getDisplayedRowAtIndex(rowIndex)?.data;
      if (row && document.activeElement?.closest(".ag-root")) bench.select(row);
    });
    api.addEventListener("cellClicked", ({ data }) => bench.select(data));
    api.addEventListener("cellEditRequest", ({ data, newValue }) =>
      bench.edit({ kind: "name", at: data.at, value: (newValue ?? "").trim() }),
    );
    this.#render(true);
  }

  #render(isNewShape) {
    if (!this.#api || this.#api.isDestroyed() || !this.#wanted) return;
    const { columns, rows } = this.#wanted;
    // Emptied first, so that the old rows never meet the new columns.
    if (isNewShape) this.#api.updateGridOptions({ rowData: [], columnDefs: [] });
    const defaults = { defaultColDef: { cellDataType: false } };
    this.#api.updateGridOptions({
      rowData: rows,
      ...(isNewShape && { ...defaults, columnDefs: columns }),
    });
    this.#showSelection(isNewShape);
  }

  #showSelection(scrolls) {
    const api = this.#api;
    if (!api || api.isDestroyed()) return;
    const { selected } = bench;
    const isChosen = (node) => selected && node?.data && plateauAt([selected], node.data.at);
    const focused = api.getDisplayedRowAtIndex(api.getFocusedCell()?.rowIndex ?? -1);
    let chosen = isChosen(focused) ? focused : null;
    api.forEachNodeAfterFilterAndSort((node) => (chosen ??= isChosen(node) ? node : null));
    if (!chosen) return api.deselectAll();
    chosen.setSelected(true, true);
    if (scrolls) api.ensureNodeVisible(chosen);
  }
}
