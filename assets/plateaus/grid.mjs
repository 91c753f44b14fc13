/** The AG Grid that shows one table at a time, and its link with the selection. */

import { analysis } from "./analysis.mjs";
import { plateauAt } from "./rows.mjs";

const MEASURED_ROWS = 100;
const [DIGIT_PIXELS, PADDING_PIXELS] = [8, 20];

export class Grid {
  #columnDefs = [];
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
    analysis.on("select", () => this.#showSelection(true), lifetime);
    connect();
  }

  /** Show `rows`, each with an x `at` in its plateau. Columns are rebuilt only if `shape` is new. */
  show(shape, columns, rows) {
    const isNewShape = shape !== this.#wanted?.shape;
    this.#wanted = { shape, columns, rows };
    this.#render(isNewShape);
  }

  #connect(api) {
    this.#api = api;
    // The arrow keys move within the table, so that Tab can leave it.
    api.updateGridOptions({ tabToNextCell: () => false, tabToNextHeader: () => false });
    api.addEventListener("cellFocused", ({ rowIndex }) => {
      const row = rowIndex === null ? null : api.getDisplayedRowAtIndex(rowIndex)?.data;
      if (row && document.activeElement?.closest(".ag-root")) analysis.select(row);
    });
    api.addEventListener("cellClicked", ({ data }) => analysis.select(data));
    api.addEventListener("cellEditRequest", ({ data, newValue }) =>
      analysis.edit({ kind: "name", at: data.at, value: (newValue ?? "").trim() }),
    );
    this.#render(true);
  }

  #render(isNewShape) {
    const api = this.#api;
    if (!api || api.isDestroyed() || !this.#wanted) return;
    const { columns, rows } = this.#wanted;
    // Emptied first, so that the old rows never meet the new columns.
    if (isNewShape) api.updateGridOptions({ rowData: [], columnDefs: [] });
    const columnDefs = columns.map((column) => widened(column, rows));
    const isTooNarrow = ({ minWidth }, i) => minWidth > this.#columnDefs[i].minWidth;
    if (isNewShape || columnDefs.some(isTooNarrow)) {
      this.#columnDefs = columnDefs;
      api.updateGridOptions({ columnDefs });
    }
    api.updateGridOptions({ rowData: rows });
    this.#showSelection(isNewShape);
  }

  #showSelection(scrolls) {
    const api = this.#api;
    if (!api || api.isDestroyed()) return;
    const { selected } = analysis;
    const isChosen = (node) => selected && node?.data && plateauAt([selected], node.data.at);
    const focused = api.getDisplayedRowAtIndex(api.getFocusedCell()?.rowIndex ?? -1);
    let chosen = isChosen(focused) ? focused : null;
    api.forEachNodeAfterFilterAndSort((node) => (chosen ??= isChosen(node) ? node : null));
    if (!chosen) return api.deselectAll();
    chosen.setSelected(true, true);
    if (scrolls) api.ensureNodeVisible(chosen);
  }
}

/** A number that is cut off is a wrong number, so a column grows to fit its longest. */
function widened(column, rows) {
  if (!column.minWidth) return column;
  const { field, valueGetter = ({ data }) => data[field], valueFormatter } = column;
  const stride = Math.ceil(rows.length / MEASURED_ROWS);
  const size = (data) => Math.abs(valueGetter({ data })) || 0;
  const largest = rows.reduce((most, data) => (size(data) > size(most) ? data : most), rows[0]);
  const lengths = rows
    .filter((data, i) => i % stride === 0 || i === rows.length - 1 || data === largest)
    .map((data) => valueFormatter({ data, value: valueGetter({ data }) }).length);
  const needed = Math.ceil(Math.max(...lengths) * DIGIT_PIXELS) + PADDING_PIXELS;
  return { ...column, minWidth: Math.max(column.minWidth, needed) };
}
