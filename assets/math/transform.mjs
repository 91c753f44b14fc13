/** The transforms of jplse_core/preparation/transforms.py, for labelling a transformed axis in raw units. */

export function toFitted({ name, knee }, raw) {
  if (name === "sqrt") return Math.sign(raw) * Math.sqrt(Math.abs(raw));
  if (name === "log") return knee ? Math.asinh(raw / knee) : Math.log(raw);
  return raw;
}

export function toRaw({ name, knee }, value) {
  if (name === "sqrt") return value * Math.abs(value);
  if (name === "log") return knee ? knee * Math.sinh(value) : Math.exp(value);
  return value;
}

/** Round raw values that lie well apart over [low, high] of the transformed axis, roundest first. */
export function rawTicks(transform, [low, high], most) {
  const ticks = [];
  const offer = (raw) => {
    const at = toFitted(transform, raw);
    const clear = ticks.every((tick) => Math.abs(tick.at - at) >= (high - low) / most);
    if (at >= low && at <= high && clear) ticks.push({ at, raw });
  };
  const [least, greatest] = [low, high].map((value) => toRaw(transform, value));
  const top = Math.floor(Math.log10(Math.max(-least, greatest)));
  offer(0);
  for (const leading of [1, 5, 2]) {
    for (let power = top; power > top - 30; power--) {
      for (const sign of ["", "-"]) offer(Number(`${sign}${leading}e${power}`));
    }
    if (ticks.length >= 4) break;
  }
  if (ticks.length < 3) {
    const step = 10 ** Math.floor(Math.log10((greatest - least) / 3));
    ticks.length = 0;
    for (let i = 0; i < 32; i++)
      offer(Number(((Math.ceil(least / step) + i) * step).toPrecision(14)));
  }
  return ticks.sort((a, b) => a.at - b.at);
}
