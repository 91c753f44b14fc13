/** What components/plateaus/ sends. Tables travel as columns, which docs/reference.md defines. */

/**
 * How a fit becomes a table: `TableSettings` in Python.
 * @typedef {object} Settings
 * @property {number | null} trim_start Null trims until the plateau has settled
 * @property {number | null} trim_end
 * @property {number} min_length
 * @property {"samples" | "x"} unit Of those three; "samples" means points
 * @property {boolean} mask_spikes
 * @property {number} spike_sds
 * @property {string} ratio_to
 * @property {number} replicates
 * @property {number} seed
 * @property {Edit[]} edits
 * @property {boolean} join
 * @property {boolean | null} blanks Null leaves it to the rule
 * @property {boolean} own_clocks
 * @property {string} named_after In a batch, what the samples are named after
 * @property {object | null} [proposal] The plateaus of a saved analysis, to be sent back as they are
 */

/**
 * A change by hand to the points from x = start to stop.
 * @typedef {object} Edit
 * @property {"plateau" | "role" | "name" | "omit" | "firing"} kind
 * @property {number} start
 * @property {number} stop
 * @property {string} value
 */

/**
 * From api/plateaus/about: what holds for a signal whatever its fit.
 * @typedef {object} About
 * @property {string} key Names the rows that edits belong to
 * @property {Settings} defaults
 * @property {string} signal
 * @property {string[]} channels
 * @property {string[]} bookkeeping Channels that measure nothing
 * @property {string | null} total The channel that is the sum of the others
 * @property {string} xUnit
 * @property {boolean} xIsDate
 * @property {number} spacing The median distance between points
 * @property {string} version
 * @property {boolean} hasSpectra
 * @property {boolean} asPeaks
 * @property {boolean} isCentroided
 * @property {number} replicates For a bootstrap
 */

/**
 * From api/plateaus/table.
 * @typedef {object} Table
 * @property {Places} places
 * @property {Record<string, any[]>} table A row for each plateau and channel
 * @property {string[]} channels Those in the table
 * @property {{x: number[], y: number[], count: number}} masked
 * @property {string} noBlanks Why there are none, or empty
 * @property {Record<string, any[]> | null} peaks A row for each peak, if the fit is read as peaks
 * @property {number | null} penalty The price of a jump; null if it is infinite
 * @property {boolean} isCut Whether channels were left out to keep it small
 */

/**
 * Where each plateau lies in x.
 * @typedef {object} Places
 * @property {number[]} at A point within it
 * @property {number[]} left Its edges
 * @property {number[]} right
 * @property {number[]} from The ends of its window
 * @property {number[]} to
 */

/**
 * In place of a table or of the jumps, if the fit is too fine to list.
 * @typedef {object} Refusal
 * @property {string} refusal
 */

/**
 * From api/plateaus/jumps.
 * @typedef {object} Jumps
 * @property {Record<string, any[]>} table
 */

/**
 * From api/plateaus/spectrum.
 * @typedef {object} Spectrum
 * @property {number[]} x
 * @property {number[]} y
 * @property {string} note
 */

/**
 * From api/plateaus/edit.
 * @typedef {object} Edited
 * @property {Edit[]} edits
 */

/**
 * From api/plateaus/open: a saved analysis.
 * @typedef {object} Reopened
 * @property {import("../math/payloads.mjs").Recipe} recipe
 * @property {number} gamma
 * @property {string} key
 * @property {Settings} settings
 * @property {import("./calibration/payloads.mjs").Plan} plan
 * @property {string | null} warning
 */

/**
 * From api/plateaus/overlay.
 * @typedef {object} Overlay
 * @property {number[]} x
 * @property {(number | null)[]} y
 * @property {boolean} isReduced Whether these are only the extremes of many points
 */

/**
 * From api/plateaus/zones.
 * @typedef {object} Zones
 * @property {Zone[]} zones
 */

/**
 * @typedef {object} Zone
 * @property {number} start
 * @property {number} stop
 * @property {[channel: string, times: number][]} raised Against each channel's lowest zone
 */

/**
 * From api/plateaus/matching: the fit that has the wanted number of samples, if one does.
 * @typedef {object} Matching
 * @property {string | null} gamma
 */

export {};
