/** @import { Box, LegendEntry, Point, Scale, Series, Surface } from './types' */
import { DASHES, drawApex, EXTENT, xPixel, yPixel } from './frame.js';
import { add } from './svg.js';

/** Beyond this, dots on a line merge into a smear. */
const MOST_DOTS_ON_A_LINE = 30;

/** @param {Series[]} series @param {string[]} colours @returns {LegendEntry[]} */
export const curveLegend = (series, colours) =>
  series.flatMap(({ name, style, inLegend, points }, at) =>
    inLegend && points.some(point => point.x != null && point.y != null) ? [{ label: name, colour: colours[at], style }] : []);

/** The unbroken stretches of points that pass a test. @param {Point[]} points @param {(point: Point) => boolean} passes */
function stretches(points, passes) {
  /** @type {Point[][]} */
  const found = [[]];
  for (const point of points) {
    if (passes(point)) found[found.length - 1].push(point);
    else found.push([]);
  }
  return found.filter(stretch => stretch.length > 0);
}

/**
 * Draws curves, their bands and their error bars.
 * @param {Surface} surface
 * @param {Box} box
 * @param {Scale} xScale
 * @param {Scale} yScale
 * @param {Series[]} series
 * @param {string[]} colours
 * @param {string} [edge] The colour of an outline that makes curves stand out from what lies under them.
 */
export async function drawCurves(surface, box, xScale, yScale, series, colours, edge) {
  /**
   * Far-off values are pulled in, as browsers drop a path with huge coordinates.
   * @param {Scale} scale
   * @param {number | null} value
   */
  const place = (scale, value) => EXTENT * (scale.holds(value) ? Math.min(50, Math.max(-50, scale.share(value))) : -1);
  const drawable = (/** @type {Point} */ point) => xScale.holds(point.x) && yScale.holds(point.y);
  const hasInterval = (/** @type {Point} */ point) => drawable(point) && point.low != null && point.high != null;
  const inside = (/** @type {number} */ position) => position > -1 && position < EXTENT + 1;

  // Bands that lie on top of each other must still let the curves through.
  const bandOpacity = Math.min(0.22, 0.45 / series.filter(({ points }) => points.some(hasInterval)).length);
  const plain = { type: 'line', colour: surface.theme.ink, width: 0, dash: 0, dot: 0, opacity: 1 };
  /** @type {(typeof plain & { data: { x: number, y: number | number[] }[] })[]} */
  const parts = [];
  /** @type {{ point: Point, horizontal: boolean, colour: string }[]} */
  const errorBars = [];

  series.forEach(({ points, style, horizontalIntervals, isArea }, at) => {
    const colour = colours[at];
    for (const stretch of stretches(isArea ? points.map(point => ({ ...point, low: 0, high: point.y })) : points, hasInterval)) {
      if (style === 'points' || horizontalIntervals || stretch.length === 1) {
        errorBars.push(...stretch.map(point => ({ point, horizontal: horizontalIntervals, colour })));
      } else {
        const data = stretch.map(point => ({ x: place(xScale, point.x), y: [place(yScale, point.low), place(yScale, point.high)] }));
        parts.push({ ...plain, type: 'rangeArea', colour, opacity: bandOpacity, data });
      }
    }
    for (const stretch of style === 'points' ? [points.filter(drawable)] : stretches(points, drawable)) {
      const data = stretch.map(point => ({ x: place(xScale, point.x), y: place(yScale, point.y) }));
      if (style !== 'points' && data.length > 1) {
        const width = points.length > 300 ? 1.25 : 2;
        if (edge) parts.push({ ...plain, colour: edge, width: width + 1.6, dash: DASHES[style], data });
        parts.push({ ...plain, colour, width, dash: DASHES[style], data });
      }
      const dotted = style === 'points' || data.length === 1 || (style === 'lineAndPoints' && points.length <= MOST_DOTS_ON_A_LINE);
      const dots = dotted ? data.filter(({ x, y }) => inside(x) && inside(y)) : [];
      if (dots.length) parts.push({ ...plain, colour, dot: dots.length > 200 ? 2.5 : 3.5, data: dots });
    }
  });
  // An invisible diagonal: it gives an empty chart a frame, and a lone point an x range.
  parts.push({ ...plain, data: [{ x: 0, y: 0 }, { x: EXTENT, y: EXTENT }] });

  const drawing = await drawApex(surface, box, {
    chart: { type: parts.some(part => part.type === 'rangeArea') ? 'rangeArea' : 'line' },
    series: parts.map(({ type, data }, at) => ({ name: `part${at}`, type, data })),
    colors: parts.map(part => part.colour),
    fill: { type: 'solid', opacity: parts.map(part => part.opacity) },
    stroke: { curve: 'straight', lineCap: 'butt', width: parts.map(part => part.width), dashArray: parts.map(part => part.dash) },
    markers: { size: parts.map(part => part.dot), strokeColors: edge ?? surface.theme.surface, strokeWidth: 1,
      showNullDataPoints: false },
    xaxis: { type: 'numeric', min: 0, max: EXTENT, crosshairs: { show: false } },
    yaxis: { min: 0, max: EXTENT, tickAmount: 1 },
  });

  const bars = add(drawing.svg, 'g');
  drawing.under.after(bars);
  for (const { point, horizontal, colour } of errorBars) {
    if (!inside(place(xScale, point.x)) || !inside(place(yScale, point.y))) continue;
    const [x, y] = [xPixel(box, xScale, point.x ?? 0), yPixel(box, yScale, point.y ?? 0)];
    const [from, to] =
      [point.low, point.high].map(end => Math.min(1, Math.max(0, place(horizontal ? xScale : yScale, end) / EXTENT)));
    const d = horizontal
      ? `M${box.left + from * box.width} ${y - 3}v6m0 -3H${box.left + to * box.width}m0 -3v6`
      : `M${x - 3} ${box.top + (1 - from) * box.height}h6m-3 0V${box.top + (1 - to) * box.height}m-3 0h6`;
    if (edge) add(bars, 'path', { d, fill: 'none', stroke: edge, 'stroke-width': 2.6, 'stroke-opacity': 0.85 });
    add(bars, 'path', { d, fill: 'none', stroke: colour, 'stroke-width': 1.1 });
  }
  return drawing;
}
