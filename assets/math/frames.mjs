/** Reads the wire format that components/api/frames.py writes. */

const TYPES = { float64: Float64Array, int32: Int32Array };
const padded = (bytes) => Math.ceil(bytes / 8) * 8;

/** Each frame of `buffer` as one object: its header's fields and its arrays, which are not copied. */
export function unpack(buffer) {
  const frames = [];
  for (let offset = 0; offset < buffer.byteLength;) {
    const length = new DataView(buffer).getUint32(offset, true);
    const text = new TextDecoder().decode(new Uint8Array(buffer, offset + 4, length));
    const { arrays, ...frame } = JSON.parse(text);
    offset += padded(4 + length);
    for (const [name, type, count] of arrays) {
      frame[name] = new TYPES[type](buffer, offset, count);
      offset += padded(frame[name].byteLength);
    }
    frames.push(frame);
  }
  return frames;
}
