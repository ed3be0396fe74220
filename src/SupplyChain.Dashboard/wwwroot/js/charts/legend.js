/** @import { LegendEntry } from './types' */
import { add, addText, shorten, textWidth } from './svg.js';

export const DASHES = { line: 0, lineAndPoints: 0, points: 0, dashed: 7, dotted: 2 };
const [ROW, SWATCH] = [19, 30];

/** @param {Element} parent @param {LegendEntry} entry @param {number} x @param {number} y The middle of its height. */
export function drawSwatch(parent, { colour, style, edge, image }, x, y) {
  const line = { d: `M${x} ${y}h24`, 'stroke-dasharray': DASHES[style ?? 'line'] * 0.7 };
  const patch = { x: x + 6, y: y - 6, width: 18, height: 12 };
  if (edge && style !== 'points') add(parent, 'path', { ...line, stroke: edge, 'stroke-width': 3.6 });
  if (image) add(parent, 'image', { ...patch, href: image, preserveAspectRatio: 'none' });
  if (!style) add(parent, 'rect', { ...patch, fill: image ? 'none' : colour, stroke: '#8a93a3', 'stroke-width': 0.5 });
  else if (style !== 'points') add(parent, 'path', { ...line, stroke: colour, 'stroke-width': 2 });
  if (style === 'points' || style === 'lineAndPoints')
    add(parent, 'circle', { cx: x + 12, cy: y, r: 3.2, fill: colour, stroke: edge ?? 'none' });
}

/**
 * A legend in rows, for heat maps and for files: that of ApexCharts is HTML, which vector editors drop.
 * @param {Element} svg @param {LegendEntry[]} entries @param {number} left @param {number} width
 * @returns {number} Its height.
 */
export function drawLegend(svg, entries, left, width) {
  const group = add(svg, 'g', { class: 'chart-legend' });
  let [x, y] = [left, 10];
  for (const entry of entries) {
    const label = shorten(entry.label, width - left - SWATCH - 4);
    if (x > left && x + SWATCH + textWidth(label) > width - 4) [x, y] = [left, y + ROW];
    drawSwatch(group, entry, x, y);
    addText(group, label, { x: x + SWATCH, y: y + 4 });
    x += SWATCH + textWidth(label) + 16;
  }
  return entries.length ? y + 9 : 0;
}
