// Drawn by hand. ApexCharts' heat map has only evenly spaced categories and takes seconds at 101 × 101, and its numeric axes
// must end on a tick, while a map ends at the edges of its cells.
/** @import { Box, Drawing, HeatFigure, Plot, Rows, Scale, Surface } from './types' */
import { DASHES, drawLegend } from './legend.js';
import { along, clamp, formatNumber, formatOn, LABEL_ROW, labelsAcross, share, uprights } from './scales.js';
import { add, addText, FONT_SIZE, newCanvas, newSvg, shorten, textWidth } from './svg.js';

const [BAR_GAP, BAR_WIDTH] = [12, 13];
/** @param {Box} box */
const rectangle = box => ({ x: box.left, y: box.top, width: box.width, height: box.height });
/** @param {Scale} scale */
const axisWidth = ({ ticks }) => 34 + Math.max(22, ...ticks.map(tick => textWidth(shorten(tick.text, 150))));
/** @param {Element} svg @param {Box} box @param {CanvasRenderingContext2D} picture @param {string} [name] */
const addPicture = (svg, box, picture, name = '') =>
  add(svg, 'image', { ...rectangle(box), href: picture.canvas.toDataURL(), preserveAspectRatio: 'none', class: name });

/** Diagonal lines, which lean differently for each kind of mark. @param {number} kind @param {Surface} surface */
function hatching(kind, { theme, pixelRatio }) {
  const size = Math.round(7 * pixelRatio);
  const tile = Object.assign(newCanvas(size, size), { strokeStyle: theme.named.grey, lineWidth: 1.1 * pixelRatio });
  const strokes = [-size, 0, size].map(x => [`M${x} ${size}l${size} ${-size}`, `M${x} 0l${size} ${size}`]);
  tile.stroke(new Path2D(strokes.map(([rising, falling]) => [rising, falling, rising + falling][kind % 3]).join('')));
  const pattern = /** @type {CanvasPattern} */ (tile.createPattern(tile.canvas, 'repeat'));
  const swatch = Object.assign(newCanvas(18 * pixelRatio, 12 * pixelRatio), { fillStyle: pattern });
  swatch.fillRect(0, 0, 18 * pixelRatio, 12 * pixelRatio);
  return { pattern, image: swatch.canvas.toDataURL() };
}

/**
 * @param {Element} svg @param {Box} box @param {Scale} scale @param {string} label
 * @param {number} side −1 for left. @param {number} labelX @param {string} ink
 */
function drawUprightAxis(svg, box, scale, label, side, labelX, ink) {
  const [x, stride] = [box.left + (side > 0 ? box.width : 0), Math.ceil((14 * scale.ticks.length) / box.height)];
  for (const { place, text } of scale.ticks.filter((_, at) => at % stride === 0)) {
    const y = box.top + (1 - along(scale, place)) * box.height;
    add(svg, 'path', { d: `M${x} ${y}h${5 * side}`, stroke: ink });
    addText(svg, shorten(text, 150), { x: x + 8 * side, y: y + 4, 'text-anchor': side > 0 ? 'start' : 'end' });
  }
  add(svg, 'rect', { ...rectangle(box), fill: 'none', stroke: ink, class: side > 0 ? '' : 'chart-box' });
  const transform = `translate(${labelX} ${box.top + box.height / 2}) rotate(-90)`;
  addText(svg, shorten(label, box.height + 20), { transform, 'text-anchor': 'middle', 'font-size': FONT_SIZE + 1 });
}

/** @param {Element} svg @param {Surface} surface @param {Drawing<HeatFigure>} drawing @param {Box} box */
function drawAxes(svg, { theme, width }, { figure, x, y, cells }, box) {
  const [{ ink }, bottom] = [theme.named, box.top + box.height];
  for (const [at, text] of labelsAcross(x, box.width).entries()) {
    const left = box.left + along(x, x.ticks[at].place) * box.width;
    add(svg, 'path', { d: `M${left} ${bottom}v5`, stroke: ink });
    addText(svg, text, { x: left, y: bottom + 18, 'text-anchor': 'middle' });
  }
  addText(svg, figure.x.label, { x: box.left + box.width / 2, y: bottom + 39, 'text-anchor': 'middle', 'font-size': FONT_SIZE + 1 });
  drawUprightAxis(svg, box, y, figure.y.label, -1, 14, ink);
  if (!cells.bar) return;
  const [strip, bar] = [newCanvas(1, theme.ramp.length), { ...box, left: box.left + box.width + BAR_GAP, width: BAR_WIDTH }];
  theme.ramp.toReversed().forEach((shade, at) => Object.assign(strip, { fillStyle: shade }).fillRect(0, at, 1, 1));
  addPicture(svg, bar, strip);
  drawUprightAxis(svg, bar, cells.bar, figure.scale.label, 1, width - 6, ink);
}

/**
 * Each line has an edge, so that it stands out from any cell.
 * @param {Element} svg @param {Surface} surface @param {Drawing<HeatFigure>} drawing @param {Box} box
 */
function drawCurves(svg, { theme }, { figure, x, y, strokes, light }, box) {
  const clipped = add(svg, 'svg', rectangle(box));
  /** @param {string} d @param {string} stroke @param {number} width @param {number} dash @param {string} edge */
  const line = (d, stroke, width, dash, edge = light.named.ink) => [[edge, width + 1.6], [stroke, width]].forEach(([colour, wide]) =>
    add(clipped, 'path', { d, fill: 'none', stroke: colour, 'stroke-width': wide, 'stroke-dasharray': dash }));

  for (const stroke of strokes.filter(({ kind }) => kind !== 'band')) {
    const pixels = stroke.x.map((across, at) => [across * box.width, (1 - stroke.y[at]) * box.height]);
    const [colour, dash] = [theme.series[stroke.series], stroke.kind === 'line' ? DASHES[figure.series[stroke.series].style] : 0];
    if (stroke.kind !== 'dots') line(`M${pixels.join(' ')}`, colour, stroke.size, dash);
    else for (const [cx, cy] of pixels) add(clipped, 'circle', { cx, cy, r: stroke.size, fill: colour, stroke: light.named.ink });
  }
  for (const { isVertical, value, colour } of figure.markers) {
    const at = share(isVertical ? x : y, value);
    const d = isVertical ? `M${at * box.width} 0v${box.height}` : `M0 ${(1 - at) * box.height}h${box.width}`;
    if (!isNaN(at)) line(d, theme.named[colour], 1.25, 4, theme.surface);
  }
}

/** @param {Surface} surface @param {Drawing<HeatFigure>} drawing @returns {Plot} */
export function drawHeatPlot(surface, drawing) {
  const [{ theme, pixelRatio, width, height }, { figure, x, y, cells, small }] = [surface, drawing];
  const { xs, ys } = figure;
  const hatches = figure.marks.map((mark, kind) => ({ ...mark, ...hatching(kind, surface) }));
  const svg = surface.element.appendChild(newSvg(width, height, theme.named.ink));
  let box = { left: 0, top: 0, width, height };
  if (!small) {
    const left = Math.round(axisWidth(y));
    const across = Math.max(40, Math.round(width - left - (cells.bar ? BAR_GAP + BAR_WIDTH + axisWidth(cells.bar) - 4 : 18)));
    const { placed, room } = uprights(figure.markers, x, across);
    const legend = theme.legend.map(entry => ({ ...entry, image: hatches[entry.hatch ?? -1]?.image }));
    const top = 9 + room + drawLegend(svg, legend, width < 480 ? 4 : left, width);
    box = { left, top, width: across, height: Math.max(40, height - top - 46) };
    for (const { label, at, row, anchor } of placed)
      if (label) addText(svg, label, { x: left + at * across, y: top + 14 - row * LABEL_ROW, 'text-anchor': anchor });
  }

  const columns = cells.columns.map(edges => edges.map(edge => clamp(along(x, edge))));
  const rows = cells.rows.map(edges => edges.map(edge => clamp(along(y, edge))));
  const picture = newCanvas(Math.round(box.width * pixelRatio), Math.round(box.height * pixelRatio));
  /**
   * In whole pixels, so that no seams show between cells.
   * @param {number} cell @param {number} ratio @returns {[number, number, number, number]}
   */
  function outline(cell, ratio) {
    const [left, right] = columns[cell % xs.length].map(at => Math.round(at * box.width * ratio));
    const [bottom, top] = rows[Math.floor(cell / xs.length)].map(at => Math.round((1 - at) * box.height * ratio));
    return [left, top, right - left, bottom - top];
  }
  const paint = (/** @type {number} */ cell, /** @type {string | CanvasPattern} */ fillStyle) =>
    Object.assign(picture, { fillStyle }).fillRect(...outline(cell, pixelRatio));
  cells.shades.forEach((shade, cell) => paint(cell, theme.ramp[shade] ?? theme.grid));
  for (const hatch of hatches.filter(mark => mark.hatched)) hatch.cells.forEach(cell => paint(cell, hatch.pattern));
  addPicture(svg, box, picture, 'chart-cells');
  drawCurves(svg, surface, drawing, box);
  if (!small) drawAxes(svg, surface, drawing, box);
  if (cells.selected != null && surface.actions) {
    const [left, top, wide, high] = outline(cells.selected, 1);
    for (const [stroke, thick] of [['#fff', 4.5], ['#d5222a', 2]])
      add(svg, 'rect', { x: box.left + left, y: box.top + top, width: wide, height: high, fill: 'none', stroke, 'stroke-width': thick });
  }

  /** @param {number[]} centres @param {number} from @param {number} steps */
  function stepAlong(centres, from, steps) {
    const order = [...centres.keys()].sort((a, b) => centres[a] - centres[b]);
    return order[clamp(order.indexOf(from) + steps, order.length - 1)];
  }
  const first = cells.selected ?? (ys.length >> 1) * xs.length + (xs.length >> 1);
  return {
    targetAt: (u, v) => [columns.findIndex(([from, to]) => from <= u && u <= to), rows.findIndex(([from, to]) => from <= v && v <= to)],
    neighbour: (target, right, up) =>
      (target ? [stepAlong(xs, target[0], right), stepAlong(ys, target[1], up)] : [first % xs.length, Math.floor(first / xs.length)]),
    describe: ([column, row]) =>
      (columns[column] && rows[row] ? { x: columns[column], y: rows[row], rows: tipRows(figure, column, row) } : null),
  };
}

/** @param {HeatFigure} figure @param {number} column @param {number} row */
function tipRows({ x, y, xs, ys, values, scale, marks, details, rowNames }, column, row) {
  const cell = row * xs.length + column;
  return /** @type {Rows} */ ([
    [x.label, formatOn(x, xs[column], 10)],
    [y.label, rowNames?.[row] ?? formatOn(y, ys[row], 10)],
    [scale.label, scale.categories?.[values[cell] ?? -1]?.label ?? formatNumber(values[cell])],
    ...details.filter(detail => detail.values[cell] != null).map(detail => [detail.label, formatNumber(detail.values[cell])]),
    ...marks.filter(mark => mark.cells.includes(cell)).map(mark => [mark.label, '']),
  ]);
}
