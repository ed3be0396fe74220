/** @import { Axis, Scale } from './types' */

/** @param {number} power */
const superscript = power => [...String(power)].map(digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻').join('');

/** A number for people, the same in every locale. @param {number | null | undefined} value @param {number} [digits] */
export function formatNumber(value, digits = 6) {
  if (value == null) return '–';
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size >= 1e-4 && size < 1e7)
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits))).replace('-', '−');
  const [mantissa, power] = value.toExponential(digits - 1).split('e').map(Number);
  return `${mantissa === 1 ? '' : `${String(mantissa).replace('-', '−')}×`}10${superscript(power)}`;
}

/** @param {number} min @param {number} max @param {number} count @param {boolean} whole */
function linearTicks(min, max, count, whole) {
  const rough = Math.max((max - min) / count, whole ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find(factor => factor * decade * 1.4 >= rough) ?? 10);
  const first = Math.ceil(min / step - 1e-9);
  const length = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(length, 50) }, (_, index) => Number(((first + index) * step).toPrecision(14)));
}

/** @param {number} min @param {number} max @param {number} count @param {boolean} whole */
function logTicks(min, max, count, whole) {
  const [from, to] = [Math.log10(min), Math.log10(max)];
  if (to - from < 0.8) return linearTicks(min, max, Math.min(count, 5), whole);
  const stride = Math.ceil((to - from) / count);
  const factors = (to - from) * 3 <= count + 2 ? [1, 2, 5] : to - from < 2 ? [1, 3] : [1];
  const ticks = [];
  for (let power = Math.floor(from / stride) * stride; power <= to + 1e-9; power += stride) {
    ticks.push(...factors.map(factor => Number(`${factor}e${power}`)));
  }
  return ticks.filter(tick => tick >= min * (1 - 1e-9) && tick <= max * (1 + 1e-9));
}

/**
 * A scale that holds some values, unless the axis fixes its ends.
 * @param {Pick<Axis, 'log' | 'min' | 'max'> & { whole?: boolean }} axis
 * @param {Iterable<number | null>} values
 * @param {number} [margin] The share of the range that is left free beyond a fitted end.
 * @returns {Scale}
 */
export function fitScale(axis, values, margin = 0) {
  const forward = axis.log ? Math.log10 : (/** @type {number} */ value) => value;
  const back = axis.log ? (/** @type {number} */ value) => 10 ** value : forward;
  /** @type {Scale['holds']} */
  const holds = /** @returns {value is number} */ value => value != null && (!axis.log || value > 0);

  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (holds(value)) [low, high] = [Math.min(low, forward(value)), Math.max(high, forward(value))];
  }
  if (low > high) [low, high] = [0, 1];
  if (holds(axis.min)) [low, high] = [forward(axis.min), Math.max(high, forward(axis.min))];
  if (holds(axis.max)) [low, high] = [Math.min(low, forward(axis.max)), forward(axis.max)];

  // A constant, give or take rounding, still needs an axis.
  const flat = high - low <= 1e-9 * Math.abs(high);
  const room = flat ? (axis.log ? 0.5 : Math.abs(high) / 10 || 1) : margin * (high - low);
  if (!holds(axis.min)) low -= room;
  if (!holds(axis.max) || high <= low) high += room;

  return {
    holds,
    share: value => (forward(value) - low) / (high - low),
    value: share => back(low + share * (high - low)),
    ticks(count) {
      const ticks = (axis.log ? logTicks : linearTicks)(back(low), back(high), Math.max(2, count), axis.whole ?? false);
      const texts = ticks.map(tick => formatNumber(tick, 12));
      if (axis.log || texts.some(text => /10[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]/.test(text))) return ticks.map((value, at) => ({ value, text: texts[at] }));
      const decimals = Math.max(...texts.map(text => text.split('.')[1]?.length ?? 0));
      const digits = { minimumFractionDigits: decimals, useGrouping: ticks.some(tick => Math.abs(tick) >= 10_000) };
      return ticks.map(value => ({ value, text: (value || 0).toLocaleString('en-US', digits).replace('-', '−') }));
    },
  };
}

/**
 * The ends of each cell, halfway to its neighbours, for centres in any order.
 * @param {number[]} centres
 * @param {boolean} log
 * @returns {[number, number][]}
 */
export function cellEdges(centres, log) {
  const places = centres.map(centre => (log ? Math.log10(centre) : centre));
  const sorted = [...new Set(places)].sort((a, b) => a - b);
  const rank = new Map(sorted.map((place, at) => [place, at]));
  return places.map(place => {
    const at = rank.get(place) ?? 0;
    const [before, after] = [place - sorted[at - 1], sorted[at + 1] - place];
    const alone = log ? 0.2 : Math.abs(place) / 5 || 1;
    const [from, to] = [place - (before || after || alone) / 2, place + (after || before || alone) / 2];
    return log ? [10 ** from, 10 ** to] : [from, to];
  });
}
