/** What components/api/ sends. A γ travels as text, because JSON has no infinity. */

/**
 * An example, a shipped data set or an upload.
 * @typedef {object} Source
 * @property {"example" | "dataset" | "upload"} kind
 * @property {string} [query] An example's settings
 * @property {string} [name] A data set's key
 * @property {string} [token] An upload's key
 * @property {string | null} [signal] The channel
 * @property {object} [options] How the file is to be read
 */

/**
 * All that the server needs to make a signal.
 * @typedef {object} Recipe
 * @property {Source} source
 * @property {string} transform
 * @property {string} weighting
 * @property {Source | null} [reference]
 * @property {boolean} [choosesChannel] If the source names none; otherwise it is the first
 * @property {boolean | number[]} [spikes] Whether to set them aside, or which points
 * @property {(string | object)[]} [joint] The channels to fit together, if any
 * @property {number | string} [minSize] The shortest segment, in points
 * @property {"auto" | "plateaus" | "peaks"} [report] "auto" is peaks for a spectrum
 * @property {number | null} [knee] Of a saved analysis's log
 */

/**
 * What the document tells the scripts, in the element #start.
 * @typedef {object} Start
 * @property {number} uploadBytes The largest upload
 * @property {number} batchFiles The most files in a batch
 * @property {import("../plateaus/batch/payloads.mjs").Batch} [batch] The saved batch of `source`
 * @property {Source} [source] The file that jplse was started on
 * @property {import("../plateaus/payloads.mjs").Reopened} [analysis] Or the saved analysis
 */

/**
 * The first frame of api/view.
 * @typedef {object} Status
 * @property {"compiling" | "queued" | "running" | "done"} state
 * @property {number} progress From 0 to 1
 */

/**
 * A fit that is worth a look.
 * @typedef {object} Suggestion
 * @property {string} name
 * @property {string} reason
 * @property {string | null} warning
 * @property {number} segments
 * @property {string} gamma
 */

/**
 * One channel of a joint fit. It is drawn at the height gain · transform(raw) + offset.
 * @typedef {object} Lane
 * @property {string} name
 * @property {{name: string, knee: number}} transform
 * @property {number} gain
 * @property {number} offset
 * @property {number} noise As a height
 */

/**
 * What one side is.
 * @typedef {object} Info
 * @property {string} name The channel
 * @property {string} title The file or example
 * @property {"signal" | "truth" | "estimate" | "other"} role
 * @property {number} n
 * @property {string} xTitle
 * @property {string} yTitle
 * @property {boolean} xIsDate Then x is in seconds since 1970
 * @property {{name: string, knee: number, reason: string}} transform
 * @property {string[]} notes
 * @property {number} minSize
 * @property {boolean} asPeaks
 * @property {Lane[]} lanes The channels of a joint fit, from the top; otherwise empty
 * @property {{count: number, x: number[], y: number[]}} setAside Spikes and dropouts, in raw units
 * @property {number} fits How many have been computed
 * @property {number} totalWeight The n of nγ
 * @property {number} solvedFloor The γ down to which the server has every fit
 * @property {boolean} isFinal
 * @property {Source} [source] Spelt out in full. This and the rest are the left side's only
 * @property {string} [opening] The γ to open on
 * @property {Suggestion[]} [suggestions]
 */

/**
 * The second frame of api/view, over the whole signal, or that of api/window, over the viewport.
 * The tiles are there only if they were asked for: `Tiling` explains them.
 * @typedef {object} Frame
 * @property {Info} [info] Only from api/view
 * @property {number} start The first point covered
 * @property {number} stop One past the last
 * @property {Float64Array} x Of each point, or of the extremes if there are too many
 * @property {Float64Array} y On the scale that is fitted
 * @property {Int32Array} row In the file
 * @property {number} [floor]
 * @property {Float64Array} [gammas]
 * @property {Int32Array} [counts] The segments of each fit
 * @property {Int32Array} [edge] The point after each edge
 * @property {Float64Array} [edgeX]
 * @property {Int32Array} [first]
 * @property {Int32Array} [last]
 * @property {Int32Array} [birth]
 * @property {Int32Array} [death]
 * @property {Float64Array} [mean]
 * @property {Float64Array} [lanes_y] Those of the further lanes, one after another
 * @property {Float64Array} [lanes_mean]
 */

/**
 * From api/fit: the segments of one fit over the viewport.
 * @typedef {object} FitFrame
 * @property {string} gamma
 * @property {number} segments Of the whole fit
 * @property {boolean} thinned Whether only the lowest and highest segments were sent
 * @property {Int32Array} start Each segment's first point
 * @property {Int32Array} stop
 * @property {Float64Array} left Its ends in x
 * @property {Float64Array} right
 * @property {Float64Array} mean
 * @property {Float64Array} [lanes_mean]
 */

/**
 * From api/uploads.
 * @typedef {object} Uploaded
 * @property {string} token
 */

export {};
