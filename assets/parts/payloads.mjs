/** What components/parts/ sends. */

/**
 * The signal panel's lists.
 * @typedef {object} Menus
 * @property {[origin: string, label: string, about: string][]} sources
 * @property {[value: string, label: string][]} noises
 * @property {[value: string, label: string][]} samplings
 * @property {[value: string, label: string][]} transforms
 * @property {[value: string, label: string][]} weightings
 */

/**
 * From api/file.
 * @typedef {object} FileFacts
 * @property {Listing} listing
 * @property {string} channelReason Why jplse would choose the channel on screen; or empty
 * @property {string[]} joinable The channels that can be fitted together
 * @property {boolean} isUneven Whether x is unevenly spaced
 * @property {boolean} isRun Whether the file holds spectra
 * @property {Ion | null} ion The one on screen
 * @property {Reading} reading
 */

/**
 * From api/file/search: some of a file's signals.
 * @typedef {object} Listing
 * @property {string[]} names The first that match
 * @property {string} shown
 * @property {number} matches
 * @property {number} total
 */

/**
 * What an extracted-ion trace sums over.
 * @typedef {object} Ion
 * @property {number | string} mz Or several, with semicolons between
 * @property {number} tolerance
 * @property {"ppm" | "Da"} unit
 */

/**
 * How a file was read.
 * @typedef {object} Reading
 * @property {string} brief
 * @property {string} summary
 * @property {string[]} warnings
 * @property {ReadingSetting[]} settings
 * @property {{number: number, role: "skipped" | "header" | "data", cells: string[]}[]} preview
 * @property {number | null} xColumn Counted from 1
 */

/**
 * A guess that can be overruled.
 * @typedef {object} ReadingSetting
 * @property {string} option
 * @property {string} label
 * @property {boolean} applies To this file
 * @property {string} value The user's, or empty
 * @property {string} guess What an empty value stands for
 * @property {[value: string, label: string][] | null} choices Null for a count
 */

/**
 * From api/file/ion.
 * @typedef {object} NamedIon
 * @property {string} signal
 */

/**
 * From api/file/reading.
 * @typedef {object} ReadAgain
 * @property {import("../math/payloads.mjs").Source} source
 */

export {};
