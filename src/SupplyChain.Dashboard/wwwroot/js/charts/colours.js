/** @import { Series, Theme } from './types' */

/** @type {Theme} */
export const LIGHT = {
  dark: false, surface: '#ffffff', grid: '#e8ebf0', ink: '#1b2230', grey: '#8a93a3',
  blue: '#0072b2', orange: '#e69f00', green: '#009e73', purple: '#cc79a7', sky: '#56b4e9', red: '#d55e00',
};

/** @type {Theme} */
export const DARK = {
  dark: true, surface: '#1a1f29', grid: '#2a3140', ink: '#dfe4ec', grey: '#8591a5',
  blue: '#4c9fe8', orange: '#f0b429', green: '#2fc497', purple: '#e096bf', sky: '#a5dcf7', red: '#f57d38',
};

/** Curves over a heat map are bright with a dark edge, which shows on both ends of a colour scale. */
export const OVERLAY = { ...DARK, ink: '#ffffff', grey: '#c3cad6' };
export const OVERLAY_EDGE = LIGHT.ink;

const ORDER = /** @type {const} */ (['blue', 'orange', 'green', 'purple', 'sky', 'red']);

/** Samples of viridis (van der Walt and Smith, CC0). */
export const SEQUENTIAL = [
  '#440154', '#482475', '#414487', '#355f8d', '#2a788e', '#21918c', '#22a884', '#44bf70', '#7ad151', '#bddf26', '#fde725',
];

/** For a family of curves on a dark surface, on which half of viridis would vanish. */
const SEQUENTIAL_ON_DARK = ['#9b7bf0', '#4c9fe8', '#2fc497', '#d7e04a', '#f57d38'];

/** ColorBrewer's blue to red (Cynthia Brewer, Apache 2.0). */
export const DIVERGING = ['#2166ac', '#4393c3', '#92c5de', '#d1e5f0', '#f7f7f7', '#fddbc7', '#f4a582', '#d6604d', '#b2182b'];

/** The colour at a share of the way along some stops. @param {string[]} stops @param {number} share */
export function blend(stops, share) {
  const position = Math.min(1, Math.max(0, share)) * (stops.length - 1);
  const below = Math.min(Math.floor(position), stops.length - 2);
  const channels = [1, 3, 5].map(at => {
    const [from, to] = [stops[below], stops[below + 1]].map(stop => parseInt(stop.slice(at, at + 2), 16));
    return Math.round(from + (to - from) * (position - below)).toString(16).padStart(2, '0');
  });
  return `#${channels.join('')}`;
}

/** @param {Series[]} series @param {Theme} theme */
export function seriesColours(series, theme) {
  let next = 0;
  // The end of viridis would vanish into white.
  return series.map(({ colour, shade }) => shade == null
    ? theme[colour ?? ORDER[next++ % ORDER.length]]
    : theme.dark ? blend(SEQUENTIAL_ON_DARK, shade) : blend(SEQUENTIAL, 0.85 * shade));
}
