/** @import { LineSpec, Plot, Series, Surface, Target } from './types' */
import { seriesColours } from './colours.js';
import { curveLegend, drawCurves } from './curves.js';
import { drawLegend, drawXAxis, drawYAxis, layOut, xPixel, yAxisWidth, yPixel } from './frame.js';
import { belowLabels, drawMarkers, markerLegend } from './markers.js';
import { fitScale, formatNumber } from './scales.js';
import { add, addText } from './svg.js';

/** The values that an axis must hold. @param {LineSpec} spec @param {boolean} alongX */
function extent(spec, alongX) {
  const { min, max } = alongX ? spec.y : spec.x;
  return spec.series.flatMap(series => series.points.flatMap(point => {
    const [own, other] = alongX ? [point.x, point.y] : [point.y, point.x];
    if (other != null && (other < (min ?? -Infinity) || other > (max ?? Infinity))) return [];
    return series.horizontalIntervals === alongX ? [own, point.low, point.high] : [own];
  }));
}

/** @param {Surface} surface @param {LineSpec} spec @returns {Promise<Plot>} */
export async function drawLinePlot(surface, spec) {
  const { theme } = surface;
  const hasDots = spec.series.some(series => series.style === 'points' || series.style === 'lineAndPoints');
  const xScale = fitScale(spec.x, extent(spec, true), hasDots ? 0.03 : 0);
  const yScale = fitScale(spec.y, extent(spec, false), 0.06);
  const colours = seriesColours(spec.series, theme);
  const curves = curveLegend(spec.series, colours);
  const spans = spec.spans.flatMap(({ label, colour }) => (label ? [{ label, colour: `${theme[colour]}38` }] : []));
  const entries = [...(spec.series.length > 1 ? curves : []), ...markerLegend(spec.markers, yScale, theme), ...spans];
  const { box: room, legend } = layOut(surface, entries, yAxisWidth(yScale, surface.height), 18);
  const box = belowLabels(room, spec.markers, xScale);

  const drawing = await drawCurves(surface, box, xScale, yScale, spec.series, colours);
  for (const { from, to, colour } of spec.spans) {
    const [start, end] = [xScale.holds(from) ? xScale.share(from) : 0, xScale.holds(to) ? xScale.share(to) : 1];
    if (end < 0 || start > 1) continue;
    const [x, width] = [box.left + Math.max(0, start) * box.width, (Math.min(1, end) - Math.max(0, start)) * box.width];
    add(drawing.under, 'rect',
      { x, y: box.top, width: Math.max(1.5, width), height: box.height, fill: theme[colour], 'fill-opacity': 0.22 });
  }
  drawXAxis(drawing, theme, box, xScale, spec.x.label);
  drawYAxis(drawing, theme, box, yScale, spec.y.label);
  drawMarkers(drawing.over, theme, box, xScale, yScale, spec.markers);
  drawLegend(drawing.over, theme, legend);

  const visible = spec.series.map((series, index) => series.points.flatMap(({ x, y }, at) =>
    xScale.holds(x) && yScale.holds(y) && Math.abs(xScale.share(x) - 0.5) < 0.501 && Math.abs(yScale.share(y) - 0.5) < 0.501
      ? [{ target: /** @type {Target} */ ([index, at]), x: xPixel(box, xScale, x), y: yPixel(box, yScale, y) }]
      : []));
  const all = visible.flat();
  if (all.length === 0) {
    addText(drawing.over, 'No values to show',
      { x: box.left + box.width / 2, y: box.top + box.height / 2, 'text-anchor': 'middle', fill: theme.grey });
  }

  /**
   * Sideways distance counts more, so that the pointer follows a jagged series.
   * @param {typeof all} points
   * @param {number} x
   * @param {number} y
   */
  function nearest(points, x, y) {
    const distance = (/** @type {typeof all[0]} */ point) => Math.hypot(3 * (point.x - x), point.y - y);
    return points.length ? points.reduce((best, point) => (distance(point) < distance(best) ? point : best)).target : null;
  }
  const find = (/** @type {Target} */ [index, at]) => visible[index]?.find(point => point.target[1] === at);

  return {
    ...drawing, box, xScale,
    targetAt: (x, y) => nearest(all, x, y),
    neighbour(target, right, up) {
      const here = target && find(target);
      if (!here) return all[0]?.target ?? null;
      const own = visible[here.target[0]];
      if (right) return own[Math.min(own.length - 1, Math.max(0, own.indexOf(here) + right))].target;
      const shown = visible.filter(points => points.length > 0);
      return nearest(shown[(shown.indexOf(own) + Math.sign(up) + shown.length) % shown.length], here.x, here.y);
    },
    describe(target) {
      const here = find(target);
      return here ? { box: { left: here.x - 4, top: here.y - 4, width: 8, height: 8 },
        rows: tipRows(spec, spec.series[target[0]], target[1]) } : null;
    },
  };
}

/** @param {LineSpec} spec @param {Series} series @param {number} at @returns {[string, string][]} */
function tipRows(spec, series, at) {
  const { x, y, low, high } = series.points[at];
  /** @type {[string, string][]} */
  const rows = [[spec.x.label, formatNumber(x)], [spec.y.label, formatNumber(y)]];
  if (spec.series.length > 1) rows.unshift(['', series.name]);
  if (low != null && high != null) rows.push(['Interval', `${formatNumber(low, 4)} to ${formatNumber(high, 4)}`]);
  return rows;
}
