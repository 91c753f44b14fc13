/** Where the scripts meet Dash. */

const widgets = new Map();
const mounted = new Map();

/** Register functions for `ClientsideFunction(namespace, name)`. */
export function callbacks(namespace, functions) {
  window.dash_clientside ??= {};
  window.dash_clientside[namespace] = { ...window.dash_clientside[namespace], ...functions };
}

/** Have Dash render `children`, given as its JSON, in the element `id`. */
export const render = (id, children) => window.dash_clientside.set_props(id, { children });

/**
 * Call `start(element, lifetime)` whenever Dash renders an element with data-widget="name".
 * `lifetime` is an AbortSignal that is aborted when the element leaves the page.
 */
export function widget(name, start) {
  widgets.set(name, start);
  reconcile();
}

function reconcile() {
  for (const [host, { name, controller }] of mounted) {
    if (host.isConnected && host.dataset.widget === name) continue;
    mounted.delete(host);
    controller.abort();
  }
  for (const host of document.querySelectorAll("[data-widget]")) {
    const name = host.dataset.widget;
    if (mounted.has(host) || !widgets.has(name)) continue;
    const controller = new AbortController();
    mounted.set(host, { name, controller });
    widgets.get(name)(host, controller.signal);
  }
}

const movesElements = ({ type, addedNodes, removedNodes }) =>
  type === "attributes" || [...addedNodes, ...removedNodes].some((n) => n instanceof HTMLElement);

new MutationObserver((records) => records.some(movesElements) && reconcile()).observe(
  document.body,
  { childList: true, subtree: true, attributeFilter: ["data-widget"] },
);
