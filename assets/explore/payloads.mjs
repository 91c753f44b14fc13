/** What components/explore/ sends. */

/**
 * From api/references.
 * @typedef {object} References
 * @property {[value: string, label: string][]} options
 * @property {string} value The one on screen
 */

/**
 * From api/skorokhod.
 * @typedef {object} Skorokhod
 * @property {number | null} distance Null if the fits have too many jumps
 */

/**
 * From api/explore/python.
 * @typedef {object} Python
 * @property {string} code
 */

/**
 * In a standalone page, the element #held.
 * @typedef {object} Held
 * @property {string} signal Base64 of gzip of its overview Frame, and of one with every point
 * @property {string} reference The same. The second Frame is there only if the first is reduced
 * @property {string | null} gamma To open on; null for the suggested fit
 * @property {[number, number] | null} viewport
 * @property {boolean} compares Whether a file's reference is shown at first
 */

export {};
