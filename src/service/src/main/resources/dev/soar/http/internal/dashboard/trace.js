// Lays out one site's readings for its chart. No wild value or wrong clock may stretch an axis.

/** A value is on the scale within this many of the fused value's range, or of the readings' scatter. */
const RANGES = 3;
const SCATTERS = 150;
/** The scatter is this quantile of the distances from the fused value, so most readings may be wild. */
const SCATTER_QUANTILE = 0.3;

const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.floor(share * values.length)];

/** A late reading changes the value as of the latest one, so the line never goes back in time. */
function fusedLine(readings) {
  const line = [];
  for (const reading of readings) {
    const time = Math.max(reading.time, line.at(-1)?.time ?? -Infinity);
    if (line.at(-1)?.time === time) line.pop();
    line.push({ ...reading, time });
  }
  // A first point that is dated long before all the rest is left out.
  const [early, last] = [line[Math.ceil(line.length / 10)]?.time, line.at(-1).time];
  return early < last ? line.filter(({ time }) => time >= early - 10 * (last - early)) : line;
}

function valueRange(readings, line) {
  // A value with no interval yet may be one raw reading.
  const bounded = line.filter(({ lower }) => lower !== null).map(({ mean }) => mean);
  const means = bounded.length ? bounded : [quantile(readings.map(({ value }) => value), 0.5)];
  const [least, most] = [Math.min(...means), Math.max(...means)];
  const distances = readings.map(({ value, mean }) => Math.abs(value - (bounded.length ? mean : least)));
  const scatter = quantile(distances, SCATTER_QUANTILE) || Math.abs(most) / 100;
  const reach = Math.max(RANGES * (most - least), SCATTERS * scatter);
  const { lower, upper } = line.at(-1);
  const near = [...readings.map(({ value }) => value), lower, upper]
    .filter((value) => value !== null && value >= least - reach && value <= most + reach);
  const [low, high] = [Math.min(least, ...near), Math.max(most, ...near)];
  const margin = 0.06 * (high - low) || Math.abs(high) / 100 || 1;
  return [low - margin, high + margin];
}

/** Takes at least one reading, in the order learned. Gives the fused line, the dots, and the ranges of the axes. */
export function layOut(readings) {
  const line = fusedLine(readings);
  const dots = readings.filter(({ time }) => time >= line[0].time);
  const [from, to] = [line[0].time / 1000, line.at(-1).time / 1000];
  return { line, dots, seconds: to > from ? [from, to] : [from - 1, to + 1], range: valueRange(dots, line) };
}
