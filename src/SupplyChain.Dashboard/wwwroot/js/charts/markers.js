// Lines across a plot. Their labels stand outside it, where they hide no data: above the frame, or in the legend.
/** @import { Box, LegendEntry, Marker, Scale, Theme } from './types' */
import { xPixel, yPixel } from './frame.js';
import { add, addText, rectangle, shorten, textWidth } from './svg.js';

const LABEL_ROW = 16;

/** @param {Marker[]} markers @param {boolean} vertical @param {Scale} scale */
const inView = (markers, vertical, scale) => markers.flatMap(({ isVertical, value, label, colour }) =>
  (isVertical === vertical && scale.holds(value) && Math.abs(scale.share(value) - 0.5) <= 0.5001 ? [{ value, label, colour }] : []));

/** @param {Marker[]} markers @param {Scale} yScale @param {Theme} theme @returns {LegendEntry[]} */
export const markerLegend = (markers, yScale, theme) =>
  inView(markers, false, yScale).flatMap(({ label, colour }) => (label ? [{ label, colour: theme[colour], style: 'dashed' }] : []));

/** Gives each upright marker's label the lowest row above the frame that has room. @param {Marker[]} markers @param {Box} box @param {Scale} xScale */
function placeLabels(markers, box, xScale) {
  /** @type {{ text: string, colour: Marker['colour'], x: number, left: number, width: number, row: number }[]} */
  const placed = [];
  for (const { value, label, colour } of inView(markers, true, xScale).sort((a, b) => b.value - a.value)) {
    if (!label) continue;
    const text = shorten(label, box.width - 16);
    const [x, width] = [xPixel(box, xScale, value), textWidth(text) + 6];
    const left = x + width > box.left + box.width + 14 ? Math.max(0, x - width - 1) : x + 1;
    const beneath = placed.filter(other => other.left < left + width + 2 && left < other.left + other.width + 2);
    placed.push({ text, colour, x, left, width, row: Math.max(-1, ...beneath.map(other => other.row)) + 1 });
  }
  return placed;
}

/** The box without the room that the labels take. @param {Box} box @param {Marker[]} markers @param {Scale} xScale @returns {Box} */
export function belowLabels(box, markers, xScale) {
  const room = Math.min(box.height / 2, LABEL_ROW * Math.max(0, ...placeLabels(markers, box, xScale).map(label => label.row + 1)));
  return { ...box, top: box.top + room, height: box.height - room };
}

/**
 * @param {SVGGElement} layer
 * @param {Theme} theme
 * @param {Box} box
 * @param {Scale} xScale
 * @param {Scale} yScale
 * @param {Marker[]} markers
 * @param {boolean} [outlined] Whether they must stand out from a picture.
 */
export function drawMarkers(layer, theme, box, xScale, yScale, markers, outlined) {
  const lines = [
    ...inView(markers, true, xScale).map(({ value, colour }) => ({ colour, d: `M${xPixel(box, xScale, value)} ${box.top}v${box.height}` })),
    ...inView(markers, false, yScale).map(({ value, colour }) => ({ colour, d: `M${box.left} ${yPixel(box, yScale, value)}h${box.width}` })),
  ];
  for (const { d, colour } of lines) {
    if (outlined) add(layer, 'path', { d, stroke: theme.surface, 'stroke-width': 2.5, 'stroke-opacity': 0.8 });
    add(layer, 'path', { d, stroke: theme[colour], 'stroke-width': 1.25, 'stroke-dasharray': '4 3' });
  }

  const labels = placeLabels(markers, box, xScale).map(label => ({ ...label, top: box.top - (label.row + 1) * LABEL_ROW }));
  for (const { x, top, colour } of labels) add(layer, 'path', { d: `M${x} ${top + 2}V${box.top}`, stroke: theme[colour], 'stroke-width': 1.25 });
  for (const { text, left, top, width } of labels) {
    add(layer, 'rect', { ...rectangle({ left, top: top + 1, width, height: LABEL_ROW - 3 }), fill: theme.surface });
    addText(layer, text, { x: left + 3, y: top + 12 });
  }
}
