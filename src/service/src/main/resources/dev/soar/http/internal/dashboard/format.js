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

/** A reward in its status's `format`: a rate as a percentage, and money as money. */
export function reward(value, format, resolution = 0) {
  if (!format || value === null || value === undefined) return number(value, resolution);
  if (format === 'percent') return `${number(100 * value, 100 * resolution)}%`;
  const money = { style: 'currency', currency: format, signDisplay: 'negative' };
  // An amount of a few cents needs more digits than the currency has.
  return value.toLocaleString(LOCALE, value !== 0 && Math.abs(value) < 0.1 ? { ...money, maximumSignificantDigits: 3 } : money);
}

export const percent = (share) => (share === null ? UNKNOWN : `${(100 * share).toFixed(1)}%`);

/** A level such as 0.95, exactly. */
export const level = (share) => `${Number((100 * share).toPrecision(10))}%`;

export const clock = (millis) => new Date(millis).toLocaleTimeString(LOCALE, { hourCycle: 'h23' });

export const day = (millis) => new Date(millis).toLocaleDateString(LOCALE, { month: 'short', day: 'numeric' });

/** The time of day, with the date unless it is today's. */
export const moment = (millis) => (day(millis) === day(Date.now()) ? '' : `${day(millis)}, `) + clock(millis);
