// Numbers and times for people. What is not known yet is a dash.

const LOCALE = 'en-US';
const UNKNOWN = '–';

export const count = (value) => value.toLocaleString(LOCALE);

export const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

/** With enough decimals to tell apart values that are `resolution` apart, or else four digits. */
export function number(value, resolution = 0) {
  if (value === null || value === undefined) return UNKNOWN;
  const size = Math.abs(value);
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(resolution)));
  if (resolution > 0 && resolution < Infinity && decimals <= 8 && size < 1e12) {
    return value.toLocaleString(LOCALE, {
      minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: 'negative',
    });
  }
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(2);
  return value.toLocaleString(LOCALE, size < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 });
}

export const percent = (share) => (share === null ? UNKNOWN : `${(100 * share).toFixed(1)}%`);

/** A level such as 0.95, exactly. */
export const level = (share) => `${Number((100 * share).toPrecision(10))}%`;

export const clock = (millis) => new Date(millis).toLocaleTimeString(LOCALE, { hourCycle: 'h23' });

export const day = (millis) => new Date(millis).toLocaleDateString(LOCALE, { month: 'short', day: 'numeric' });

/** The time of day, with the date unless it is today's. */
export const moment = (millis) => (day(millis) === day(Date.now()) ? '' : `${day(millis)}, `) + clock(millis);
