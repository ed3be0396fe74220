/** @import { Spec, Surface } from './types' */
import { drawBarPlot } from './bar-plot.js';
import { LIGHT } from './colours.js';
import { backstage, download, PRINT_RATIO } from './download.js';
import { drawHeatPlot } from './heat-plot.js';
import { drawLinePlot } from './line-plot.js';

/** @param {Surface} surface @param {Spec} spec */
export function draw(surface, spec) {
  if (spec.type === 'heat') return drawHeatPlot(surface, spec);
  return spec.type === 'bar' ? drawBarPlot(surface, spec) : drawLinePlot(surface, spec);
}

/**
 * Draws a chart again for print, whatever the theme.
 * @param {Spec} spec
 * @param {string} format
 * @param {string} title
 * @param {number} shownWidth
 * @param {number} height
 */
export async function save(spec, format, title, shownWidth, height) {
  const [element, width] = [backstage(), Math.min(900, Math.max(640, shownWidth))];
  try {
    const plot = await draw(
      { element, width, height, theme: LIGHT, pixelRatio: PRINT_RATIO }, spec.type === 'line' ? spec : { ...spec, selected: null });
    const svg = /** @type {SVGSVGElement} */ (plot.svg.cloneNode(true));
    plot.destroy();
    await download(svg, { width, height }, format, title);
  } finally {
    element.remove();
  }
}
