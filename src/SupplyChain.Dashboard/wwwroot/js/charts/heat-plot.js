// ApexCharts' own heat map has category axes and takes seconds at 101 × 101, so the cells are one image under its curves.
/** @import { Box, HeatSpec, Plot, Scale, Surface, Theme } from './types' */
import { blend, DIVERGING, OVERLAY, OVERLAY_EDGE, SEQUENTIAL, seriesColours } from './colours.js';
import { curveLegend, drawCurves } from './curves.js';
import { drawLegend, drawUpright, drawXAxis, drawYAxis, layOut, yAxisWidth, yPixel, yTicks } from './frame.js';
import { belowLabels, drawMarkers, markerLegend } from './markers.js';
import { cellEdges, fitScale, formatNumber } from './scales.js';
import { add, addText, newCanvas, rectangle } from './svg.js';

const SHADES = 256;
const BAR_GAP = 12;
const BAR_WIDTH = 13;

/** @param {HeatSpec} spec @param {Theme} theme */
function colouring({ scale, values }, theme) {
  const { categories, diverging } = scale;
  if (categories) return { colourOf: (/** @type {number} */ value) => theme[categories[value]?.colour ?? 'grey'] };

  const range = fitScale(scale, diverging ? values.flatMap(value => (value == null ? [] : [value, -value])) : values);
  const shades = Array.from({ length: SHADES }, (_, at) => blend(diverging ? DIVERGING : SEQUENTIAL, at / (SHADES - 1)));
  const shareOf = (/** @type {number} */ value) => (range.holds(value) ? Math.min(1, Math.max(0, range.share(value))) : 0);
  return { bar: { range, shades }, colourOf: (/** @type {number} */ value) => shades[Math.round(shareOf(value) * (SHADES - 1))] };
}

/**
 * A tile of diagonal lines, which lean differently for each kind of mark.
 * @param {number} kind
 * @param {string} colour
 * @param {number} ratio
 */
function hatchTile(kind, colour, ratio) {
  const size = Math.round(7 * ratio);
  const tile = Object.assign(newCanvas(size, size), { strokeStyle: colour, lineWidth: 1.1 * ratio });
  const strokes = [-size, 0, size].map(x => [`M${x} ${size}l${size} ${-size}`, `M${x} 0l${size} ${size}`]);
  tile.stroke(new Path2D(strokes.map(([rising, falling]) => [rising, falling, rising + falling][kind % 3]).join('')));
  return /** @type {CanvasPattern} */ (tile.createPattern(tile.canvas, 'repeat'));
}

/** @param {CanvasPattern} pattern @param {number} ratio */
function swatch(pattern, ratio) {
  const canvas = Object.assign(newCanvas(18 * ratio, 12 * ratio), { fillStyle: pattern });
  canvas.fillRect(0, 0, 18 * ratio, 12 * ratio);
  return canvas.canvas.toDataURL();
}

/**
 * @param {SVGGElement} layer
 * @param {Surface} surface
 * @param {Box} box
 * @param {{ range: Scale, shades: string[] }} bar
 * @param {string} label
 */
function drawColourBar(layer, { theme, width }, box, { range, shades }, label) {
  const strip = newCanvas(1, SHADES);
  shades.forEach((shade, at) => Object.assign(strip, { fillStyle: shade }).fillRect(0, SHADES - 1 - at, 1, 1));
  const place = rectangle({ ...box, left: box.left + box.width + BAR_GAP, width: BAR_WIDTH });
  add(layer, 'image', { ...place, href: strip.canvas.toDataURL(), preserveAspectRatio: 'none' });
  add(layer, 'rect', { ...place, fill: 'none', stroke: theme.ink });
  for (const { value, text } of yTicks(range, box.height)) {
    const y = yPixel(box, range, value);
    add(layer, 'path', { d: `M${place.x + BAR_WIDTH} ${y}h4`, stroke: theme.ink });
    addText(layer, text, { x: place.x + BAR_WIDTH + 7, y: y + 4 });
  }
  drawUpright(layer, label, width - 6, box);
}

/** @param {number[]} centres @param {number} from @param {number} steps */
function stepAlong(centres, from, steps) {
  const order = [...centres.keys()].sort((a, b) => centres[a] - centres[b]);
  return order[Math.min(order.length - 1, Math.max(0, order.indexOf(from) + steps))];
}

/** @param {Surface} surface @param {HeatSpec} spec @returns {Promise<Plot>} */
export async function drawHeatPlot(surface, spec) {
  const { theme, pixelRatio } = surface;
  const { xs, ys, values } = spec;
  const [xAxis, yAxis] =
    [{ ...spec.x, log: spec.x.log && xs.every(x => x > 0) }, { ...spec.y, log: spec.y.log && ys.every(y => y > 0) }];
  const [xEdges, yEdges] = [cellEdges(xs, xAxis.log), cellEdges(ys, yAxis.log)];
  const [xScale, yScale] = [fitScale(xAxis, xEdges.flat()), fitScale(yAxis, yEdges.flat())];
  const { colourOf, bar } = colouring(spec, theme);
  const colours = seriesColours(spec.series, OVERLAY);
  const hatches = spec.marks.map((mark, kind) => ({ ...mark, pattern: hatchTile(kind, theme.grey, pixelRatio) }))
    .filter(mark => mark.hatched && mark.cells.length > 0);

  const { box: room, legend } = layOut(surface, [
    ...(spec.scale.categories ?? []).map(({ label, colour }) => ({ label, colour: theme[colour] })),
    ...curveLegend(spec.series, colours).map(entry => ({ ...entry, edge: OVERLAY_EDGE })),
    ...markerLegend(spec.markers, yScale, theme),
    ...hatches.map(({ label, pattern }) => ({ label, colour: theme.grey, image: swatch(pattern, pixelRatio) })),
  ], yAxisWidth(yScale, surface.height), bar ? BAR_GAP + BAR_WIDTH + yAxisWidth(bar.range, surface.height) - 4 : 18);
  const box = belowLabels(room, spec.markers, xScale);

  const clamp = (/** @type {number} */ share) => Math.min(1, Math.max(0, share));
  const columns = xEdges.map(edges => edges.map(edge => clamp(xScale.share(edge)) * box.width));
  const rows = yEdges.map(edges => edges.map(edge => (1 - clamp(yScale.share(edge))) * box.height).reverse());
  /** @param {number} column @param {number} row @returns {Box} */
  function cellBox(column, row) {
    const [[left, right], [top, bottom]] = [columns[column], rows[row]];
    return { left: box.left + left, top: box.top + top, width: right - left, height: bottom - top };
  }

  const picture = newCanvas(Math.round(box.width * pixelRatio), Math.round(box.height * pixelRatio));
  /** Whole pixels, so that no seams show between cells. @param {number} cell @param {string | CanvasPattern} fill */
  function paint(cell, fill) {
    const [across, down] = [columns[cell % xs.length], rows[Math.floor(cell / xs.length)]];
    if (!down) return;
    const [left, top] = [Math.round(across[0] * pixelRatio), Math.round(down[0] * pixelRatio)];
    picture.fillStyle = fill;
    picture.fillRect(left, top, Math.round(across[1] * pixelRatio) - left, Math.round(down[1] * pixelRatio) - top);
  }
  values.forEach((value, cell) => paint(cell, value == null ? theme.grid : colourOf(value)));
  for (const { cells, pattern } of hatches) cells.forEach(cell => paint(cell, pattern));

  const drawing = await drawCurves(surface, box, xScale, yScale, spec.series, colours, OVERLAY_EDGE);
  drawXAxis(drawing, theme, box, xScale, xAxis.label);
  drawYAxis(drawing, theme, box, yScale, yAxis.label);
  add(drawing.under, 'image',
    { ...rectangle(box), href: picture.canvas.toDataURL(), preserveAspectRatio: 'none', class: 'chart-cells' });
  drawMarkers(drawing.over, theme, box, xScale, yScale, spec.markers, true);
  drawLegend(drawing.over, theme, legend);
  if (bar) drawColourBar(drawing.over, surface, box, bar, spec.scale.label);
  if (spec.selected && columns[spec.selected.column] && rows[spec.selected.row]) {
    const outline = { ...rectangle(cellBox(spec.selected.column, spec.selected.row)), fill: 'none', class: 'chart-selection' };
    add(drawing.over, 'rect', { ...outline, stroke: '#fff', 'stroke-width': 4.5 });
    add(drawing.over, 'rect', { ...outline, stroke: '#d5222a', 'stroke-width': 2 });
  }

  return {
    ...drawing, box, xScale,
    targetAt(x, y) {
      const column = columns.findIndex(([left, right]) => left <= x - box.left && x - box.left <= right);
      const row = rows.findIndex(([top, bottom]) => top <= y - box.top && y - box.top <= bottom);
      return column < 0 || row < 0 ? null : [column, row];
    },
    neighbour(target, right, up) {
      if (target) return [stepAlong(xs, target[0], right), stepAlong(ys, target[1], up)];
      return [spec.selected?.column ?? xs.length >> 1, spec.selected?.row ?? ys.length >> 1];
    },
    describe: ([column, row]) =>
      (columns[column] && rows[row] ? { box: cellBox(column, row), rows: tipRows(spec, column, row) } : null),
  };
}

/** @param {HeatSpec} spec @param {number} column @param {number} row @returns {[string, string][]} */
function tipRows({ x, y, xs, ys, values, scale, marks, details, rowNames }, column, row) {
  const cell = row * xs.length + column;
  const value = values[cell];
  return /** @type {[string, string][]} */ ([
    [x.label, formatNumber(xs[column], 10)],
    [y.label, rowNames?.[row] ?? formatNumber(ys[row], 10)],
    [scale.label, scale.categories?.[value ?? -1]?.label ?? formatNumber(value)],
    ...details.filter(detail => detail.values[cell] != null).map(detail => [detail.label, formatNumber(detail.values[cell])]),
    ...marks.filter(mark => mark.cells.includes(cell)).map(mark => [mark.label, '']),
  ]);
}
