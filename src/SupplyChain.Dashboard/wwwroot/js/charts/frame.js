// ApexCharts draws the data. Axes and legends are drawn here: its own ticks divide a range evenly instead of falling on
// round numbers, and its legend is HTML, which would run users' text as markup and is lost in an SVG editor.
/** @import { Box, LegendEntry, Scale, Surface, Theme } from './types' */
import { add, addText, FONT, FONT_SIZE, rectangle, shorten, textWidth } from './svg.js';

const library = new URL('../../lib/apexcharts.esm.js', import.meta.url);
const { default: ApexCharts } = /** @type {{ default: typeof import('apexcharts') }} */ (await import(library.href));

/** ApexCharts is given every position from 0 to this, so its range never depends on the data or on a log axis. */
export const EXTENT = 1000;
export const DASHES = { line: 0, lineAndPoints: 0, points: 0, dashed: 7, dotted: 2 };

const LEGEND_ROW = 19;
const SWATCH = 30;

/** @param {Box} box @param {Scale} scale @param {number} value */
export const xPixel = (box, scale, value) => box.left + scale.share(value) * box.width;

/** @param {Box} box @param {Scale} scale @param {number} value */
export const yPixel = (box, scale, value) => box.top + (1 - scale.share(value)) * box.height;

/** @param {Scale} scale @param {number} height */
export const yTicks = (scale, height) => scale.ticks(Math.round(height / 52));

/** The room that a y axis needs. @param {Scale} scale @param {number} height */
export const yAxisWidth = (scale, height) => 34 + Math.max(22, ...yTicks(scale, height - 70).map(tick => textWidth(tick.text)));

/**
 * Places the legend's entries in rows above the plot, and gives the plot the rest.
 * @param {Surface} surface
 * @param {LegendEntry[]} entries
 * @param {number} left
 * @param {number} right
 */
export function layOut(surface, entries, left, right) {
  const start = surface.width < 480 ? 4 : left;
  let [x, row] = [start, 0];
  const legend =
    entries.filter((entry, at) => entries.findIndex(other => other.label === entry.label && other.colour === entry.colour) === at)
    .map(entry => {
      const label = shorten(entry.label, surface.width - start - SWATCH - 4);
      const width = SWATCH + textWidth(label);
      if (x > start && x + width > surface.width - 4) [x, row] = [start, row + 1];
      const placed = { ...entry, label, x, y: 10 + row * LEGEND_ROW };
      x += width + 16;
      return placed;
    });
  const top = legend.length ? (row + 1) * LEGEND_ROW + 9 : 10;
  const box = { left: Math.round(left), top, width: Math.max(40, Math.round(surface.width - left - right)),
    height: Math.max(40, surface.height - top - 46) };
  return { box, legend };
}

/**
 * Has ApexCharts draw into the box, and adds a layer on each side of its drawing.
 * @param {Surface} surface
 * @param {Box} box
 * @param {import('apexcharts').ApexOptions} options
 */
export async function drawApex(surface, box, options) {
  const chart = new ApexCharts(surface.element.appendChild(document.createElement('div')), {
    dataLabels: { enabled: false },
    tooltip: { enabled: false },
    states: { hover: { filter: { type: 'none' } }, active: { filter: { type: 'none' } } },
    ...options,
    chart: {
      ...options.chart, width: box.width, height: box.height, background: 'transparent', sparkline: { enabled: true },
      animations: { enabled: false }, zoom: { enabled: false }, redrawOnParentResize: false, redrawOnWindowResize: false,
    },
  });
  await chart.render();
  const { gridWidth, gridHeight } = /** @type {any} */ (chart).w.globals;
  const svg = /** @type {SVGSVGElement} */ (surface.element.querySelector('svg'));
  const inner = /** @type {SVGGElement} */ (svg.querySelector('.apexcharts-inner'));

  // It keeps a few pixels free for strokes and markers, which the box does not need.
  inner.setAttribute('transform', `translate(${box.left} ${box.top}) scale(${box.width / gridWidth} ${box.height / gridHeight})`);
  for (const clip of inner.querySelectorAll('[id^="gridRectMask"], [id^="gridRectBarMask"]')) {
    clip.replaceChildren(add(clip, 'rect', { x: 0, y: -1, width: gridWidth, height: gridHeight + 2 }));
  }
  svg.replaceChildren();
  const frame =
    { width: surface.width, height: surface.height, 'font-family': FONT, 'font-size': FONT_SIZE, fill: surface.theme.ink };
  for (const [name, value] of Object.entries(frame)) svg.setAttribute(name, String(value));
  const under = add(svg, 'g');
  svg.append(inner);
  return { svg, under, over: add(svg, 'g', { class: 'chart-frame' }), destroy: () => chart.destroy() };
}

/** @param {SVGGElement} layer @param {Theme} theme @param {ReturnType<typeof layOut>['legend']} legend */
export function drawLegend(layer, theme, legend) {
  const group = add(layer, 'g', { class: 'chart-legend' });
  for (const { label, colour, style, edge, image, x, y } of legend) {
    const line = { d: `M${x} ${y}h24`, 'stroke-dasharray': DASHES[style ?? 'line'] * 0.7 };
    if (edge && style !== 'points') add(group, 'path', { ...line, stroke: edge, 'stroke-width': 3.6 });
    const patch = { x: x + 6, y: y - 6, width: 18, height: 12 };
    if (image) add(group, 'image', { ...patch, href: image, preserveAspectRatio: 'none' });
    if (!style) add(group, 'rect', { ...patch, fill: image ? 'none' : colour, stroke: theme.grey, 'stroke-width': 0.5 });
    else if (style !== 'points') add(group, 'path', { ...line, stroke: colour, 'stroke-width': 2 });
    if (style === 'points' || style === 'lineAndPoints')
      add(group, 'circle', { cx: x + 12, cy: y, r: edge ? 3.5 : 3, fill: colour, stroke: edge ?? 'none' });
    addText(group, label, { x: x + SWATCH, y: y + 4 });
  }
}

/** @param {SVGGElement} layer @param {string} text @param {number} x @param {Box} box */
export function drawUpright(layer, text, x, box) {
  const transform = `translate(${x} ${box.top + box.height / 2}) rotate(-90)`;
  addText(layer, shorten(text, box.height + 20), { transform, 'text-anchor': 'middle', 'font-size': FONT_SIZE + 1 });
}

/** @typedef {{ under: SVGGElement, over: SVGGElement }} Layers */

/** @param {Layers} layers @param {Theme} theme @param {Box} box @param {Scale} scale @param {string} label */
export function drawXAxis({ under, over }, theme, box, scale, label) {
  const bottom = box.top + box.height;
  const widest = Math.max(...scale.ticks(8).map(tick => textWidth(tick.text)));
  for (const { value, text } of scale.ticks(Math.min(10, Math.floor(box.width / Math.max(64, 1.5 * widest + 16))))) {
    const x = xPixel(box, scale, value);
    add(under, 'path', { d: `M${x} ${box.top}V${bottom}`, stroke: theme.grid });
    add(over, 'path', { d: `M${x} ${bottom}v5`, stroke: theme.ink });
    addText(over, text, { x, y: bottom + 18, 'text-anchor': 'middle' });
  }
  add(over, 'rect', { ...rectangle(box), fill: 'none', stroke: theme.ink, class: 'chart-box' });
  addText(over, label, { x: box.left + box.width / 2, y: bottom + 39, 'text-anchor': 'middle', 'font-size': FONT_SIZE + 1 });
}

/** @param {Layers} layers @param {Theme} theme @param {Box} box @param {Scale} scale @param {string} label */
export function drawYAxis({ under, over }, theme, box, scale, label) {
  for (const { value, text } of yTicks(scale, box.height)) {
    const y = yPixel(box, scale, value);
    add(under, 'path', { d: `M${box.left} ${y}h${box.width}`, stroke: theme.grid });
    add(over, 'path', { d: `M${box.left} ${y}h-5`, stroke: theme.ink });
    addText(over, text, { x: box.left - 8, y: y + 4, 'text-anchor': 'end' });
  }
  drawUpright(over, label, 14, box);
}
