/** What components/plateaus/batch_routes.py sends, and the batch that the browser keeps. */

/**
 * From api/plateaus/open for a saved batch, and in the browser's storage.
 * @typedef {object} Batch
 * @property {string} id A digest of its files
 * @property {string} title
 * @property {BatchFile[]} files In order of name
 * @property {import("../../math/payloads.mjs").Recipe} recipe For all, with no token
 * @property {Partial<import("../payloads.mjs").Settings>} settings For all
 * @property {number | null} [penalty] For all; null gives each file its suggested fit
 * @property {import("../calibration/payloads.mjs").Plan} [plan]
 * @property {string[]} [notes]
 */

/**
 * @typedef {object} BatchFile
 * @property {string} token
 * @property {string} name
 * @property {string} digest Of its name and content
 * @property {string} stem What its samples are named after
 * @property {import("../payloads.mjs").Edit[]} [edits]
 * @property {import("../payloads.mjs").Edit[]} [otherEdits] Those to its peaks, while it is read as plateaus, and the reverse
 * @property {string | null} [gamma] Its own
 * @property {string} [stamp] When it was measured, as a saved batch has it
 * @property {Pinned | null} [pinned]
 */

/**
 * What the rules had decided about a file when its batch was saved.
 * @typedef {object} Pinned
 * @property {import("../../math/payloads.mjs").Recipe} recipe
 * @property {string} gamma
 * @property {object | null} proposal
 * @property {string} sha256 Of the points that were fitted
 */

/**
 * From api/batch/open.
 * @typedef {object} Opened
 * @property {string} id
 * @property {string} title
 * @property {BatchFile[]} files The data files
 * @property {import("../calibration/payloads.mjs").KnownValue[]} known From materials files
 * @property {{name: string, firings: [number, number, string][]}[]} logs
 * @property {{file: string, error: string}[]} failed Materials files and logs that cannot be read
 * @property {string[]} notes
 * @property {"plateaus" | "peaks"} report What suits the first file
 */

/**
 * From api/batch/summaries.
 * @typedef {object} Summaries
 * @property {Summary[]} summaries
 */

/**
 * A file that failed has only `error`. The thumbnail goes from 0 to 100 each way.
 * @typedef {object} Summary
 * @property {string} [error]
 * @property {string} [gamma]
 * @property {string} [found] Such as "2 samples"
 * @property {string[]} [doubts]
 * @property {string[]} [warnings] Of the reader
 * @property {number[]} [x]
 * @property {number[]} [y]
 * @property {[role: string, from: number, to: number][]} [windows]
 */

/**
 * From api/batch/order.
 * @typedef {object} Order
 * @property {string[]} names Of the files that gave a table
 * @property {string} how
 * @property {string[]} odd Those with other channels than most
 * @property {Record<string, string>} failed Why each of the rest did not, or is no part of the run
 */

/**
 * From api/batch/log.
 * @typedef {object} PlacedLog
 * @property {import("../payloads.mjs").Edit[][]} edits For each file
 * @property {string} note
 * @property {number} missed Firings that have no sample
 */

export {};
