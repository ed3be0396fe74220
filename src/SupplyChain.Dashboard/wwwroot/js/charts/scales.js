// Limits and ticks come from the server, which lays out the command line's figures with the same ones.
/** @import { Axis, Marker, Scale } from './types' */
import { shorten, textWidth } from './svg.js';

/** How far along an axis a place lies, from 0 to 1. @param {Scale} scale @param {number} place */
export const along = ({ from, to }, place) => (place - from) / (to - from);

/** The same for a value; NaN if the axis cannot show it. @param {Scale} scale @param {number | null} value */
export const share = (scale, value) =>
  (value == null || (scale.log && value <= 0) ? NaN : along(scale, scale.log ? Math.log10(value) : value));

/** @param {number} position */
export const inside = position => Math.abs(position - 0.5) < 0.5001;

/** @param {number} value */
export const clamp = (value, most = 1) => Math.min(most, Math.max(0, value));

/** The ticks' labels as they fit side by side: numbers are left out, and words cut short. @param {Scale} scale @param {number} width */
export function labelsAcross({ ticks }, width) {
  const widest = Math.max(...ticks.map(({ text }) => Math.min(textWidth(text), /\p{L}/u.test(text) ? 36 : Infinity)));
  const room = width / Math.max(1, ticks.length - 0.5);
  const stride = Math.ceil((widest + 8) / room);
  return ticks.map(({ text }, at) => (at % stride === 0 ? shorten(text, stride * room - 8) : ''));
}

/** A number for people, the same in every locale. @param {number | null | undefined} value @param {number} [digits] */
export function formatNumber(value, digits = 6) {
  if (value == null) return '–';
  if (value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e7))
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits))).replace('-', '−');
  const [mantissa, power] = value.toExponential(digits - 1).split('e').map(Number);
  const raised = [...String(power)].map(digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻').join('');
  return `${mantissa === 1 ? '' : `${String(mantissa).replace('-', '−')}×`}10${raised}`;
}

/** @param {Axis} axis @param {number | null} value @param {number} [digits] */
export const formatOn = (axis, value, digits) => axis.words?.[value ?? -1] ?? formatNumber(value, digits);

/** @param {{ low: number | null, high: number | null }} interval @returns {import('./types').Rows} */
export const intervalRows = ({ low, high }) =>
  (low == null || high == null ? [] : [['Interval', `${formatNumber(low, 4)} to ${formatNumber(high, 4)}`]]);

export const LABEL_ROW = 19;

/**
 * The upright markers in view. Each label gets the lowest row above the frame that has room, where it hides no data.
 * @param {Marker[]} markers @param {Scale} scale @param {number} width
 */
export function uprights(markers, scale, width) {
  /** @type {(Marker & { at: number, left: number, right: number, row: number, anchor: string })[]} */
  const placed = [];
  for (const marker of markers.filter(({ isVertical, value }) => isVertical && inside(share(scale, value)))) {
    const [at, length] = [share(scale, marker.value), textWidth(marker.label ?? '') + 8];
    const anchor = at * width + length / 2 > width + 12 ? 'end' : at * width < length / 2 - 12 ? 'start' : 'middle';
    const left = at * width - { start: 0, middle: length / 2, end: length }[anchor];
    const taken = placed.filter(other => other.left < left + length && left < other.right).map(other => other.row);
    placed.push({ ...marker, at, left, right: left + length, anchor, row: marker.label ? Math.max(0, ...taken) + 1 : 0 });
  }
  return { placed, room: LABEL_ROW * Math.max(0, ...placed.map(marker => marker.row)) };
}
