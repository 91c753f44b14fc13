/** A calibration as the analyst gives it, and as the server answers. */

/**
 * @typedef {object} Plan
 * @property {KnownValue[]} known
 * @property {Label[]} labels Later ones win
 * @property {string | number | null} internal_value The unknowns', such as "32.8 wt% SiO2"
 */

/**
 * @typedef {object} KnownValue
 * @property {string} material
 * @property {string} analyte
 * @property {number} value
 * @property {string} unit
 * @property {number} uncertainty
 */

/**
 * Says what the samples whose names fit `pattern` are, or else the one at x = `at` in `file`.
 * @typedef {object} Label
 * @property {string} [pattern]
 * @property {"" | "standard" | "check" | "left out" | "unknown"} use
 * @property {string} material
 * @property {string | number | null} [internal_value]
 * @property {string} [file]
 * @property {number | null} [at]
 */

/**
 * From api/batch/materials.
 * @typedef {object} Materials
 * @property {KnownValue[]} known
 * @property {string[]} notes
 */

/**
 * From api/batch/calibrate.
 * @typedef {object} Calibrated
 * @property {Sample[]} samples
 * @property {string[]} channels
 * @property {string[]} analytes Each channel's element, or else its name
 * @property {string[][]} oxides In which each analyte may be given
 * @property {string[]} materials
 * @property {Label[]} proposed From the names, if the plan has no labels
 * @property {string} refusal What is missing, or empty
 * @property {Result | null} result
 */

/**
 * @typedef {object} Sample
 * @property {string} file
 * @property {string} name
 * @property {number} at
 * @property {string} doubt
 * @property {string} use
 * @property {string} material
 * @property {string | number | null} internal_value If it has its own
 */

/**
 * @typedef {object} Result
 * @property {string} method
 * @property {string[]} notes
 * @property {string} divisor
 * @property {string} xTitle
 * @property {number[]} plotted The samples of known materials
 * @property {Channel[]} channels
 * @property {Record<string, any[]>} recovery
 * @property {Record<string, any[]>} replicates
 */

/**
 * @typedef {object} Channel
 * @property {string} unit
 * @property {(number | null)[]} value For each sample, as are the next three
 * @property {(number | null)[]} se
 * @property {(number | null)[]} limit
 * @property {string[]} flags
 * @property {(number | null)[]} x For each that is plotted, as are the next three
 * @property {(number | null)[]} y
 * @property {(number | null)[]} y_se
 * @property {(number | null)[]} residual In percent
 * @property {number[][]} curve Its x and its y
 */

export {};
