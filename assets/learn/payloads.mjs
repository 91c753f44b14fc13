/** What components/learn/ sends. */

/**
 * One setting of a slide, in the page's `data-controls`.
 * @typedef {object} Control
 * @property {"slider" | "menu" | "switch" | "seed" | "gaps"} kind
 * @property {string} key Its name in the link
 * @property {string} label
 * @property {string} default
 * @property {[value: string, label: string][]} options
 */

/**
 * From api/learn/SLIDE: what a slide shows for its settings.
 * @typedef {object} Scene
 * @property {Row[]} rows
 * @property {Readout[]} readouts
 * @property {string} caption
 * @property {string[][]} table Its head comes first. Most slides have none.
 * @property {string} explore A link to the same points and γ
 * @property {Record<string, string>} values The settings as they were understood
 * @property {string[]} problems What was wrong with them
 */

/**
 * A live number.
 * @typedef {object} Readout
 * @property {string} label
 * @property {string} value
 * @property {string} tone The colour token of what it measures
 */

/**
 * Panels side by side.
 * @typedef {object} Row
 * @property {Panel[]} panels
 * @property {number} height Relative to the other rows
 * @property {number} narrow How many go on one line of a phone
 */

/**
 * One plot, as Plotly data in which colours are `var(--token)`.
 * @typedef {object} Panel
 * @property {string} title
 * @property {object[]} traces
 * @property {object} x
 * @property {object} y
 * @property {object[]} notes Annotations, placed in the data's units
 * @property {number} indent The least room on its left, in ems
 * @property {[low: string, high: string] | null} key Labels for the ends of its heatmap's colours
 */

export {};
