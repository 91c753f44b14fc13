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

export {};
