/** @import { Spec, Surface } from './types' */
import { drawBarPlot } from './bar-plot.js';
import { LIGHT } from './colours.js';
import { drawHeatPlot } from './heat-plot.js';
import { drawLinePlot } from './line-plot.js';
import { add, newCanvas } from './svg.js';

const PRINT_RATIO = 3;

/** @param {Surface} surface @param {Spec} spec */
export function draw(surface, spec) {
  if (spec.type === 'heat') return drawHeatPlot(surface, spec);
  return spec.type === 'bar' ? drawBarPlot(surface, spec) : drawLinePlot(surface, spec);
}

/** Draws a chart again for print: on white, whatever the theme. @param {Spec} spec @param {number} width @param {number} height */
async function toSvg(spec, width, height) {
  const element = document.body.appendChild(document.createElement('div'));
  element.style.cssText = 'position: fixed; top: 0; left: -10000px';
  try {
    const plot = await draw(
      { element, width, height, theme: LIGHT, pixelRatio: PRINT_RATIO }, spec.type === 'line' ? spec : { ...spec, selected: null });
    const svg = /** @type {SVGSVGElement} */ (plot.svg.cloneNode(true));
    plot.destroy();
    svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
    svg.prepend(add(svg, 'rect', { width, height, fill: LIGHT.surface }));
    return new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' });
  } finally {
    element.remove();
  }
}

/** @param {Blob} svg @param {number} width @param {number} height @returns {Promise<Blob>} */
async function toPng(svg, width, height) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const picture = newCanvas(width * PRINT_RATIO, height * PRINT_RATIO);
  picture.drawImage(image, 0, 0, picture.canvas.width, picture.canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise(
    (resolve, reject) => picture.canvas.toBlob(png => (png ? resolve(png) : reject(new Error('The chart is too large for a PNG.')))));
}

/** @param {Spec} spec @param {string} format @param {string} title @param {number} shownWidth @param {number} height */
export async function save(spec, format, title, shownWidth, height) {
  const width = Math.min(900, Math.max(640, shownWidth));
  const svg = await toSvg(spec, width, height);
  const name = title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join('-').slice(0, 80) ?? 'chart';
  const href = URL.createObjectURL(format === 'png' ? await toPng(svg, width, height) : svg);
  Object.assign(document.createElement('a'), { href, download: `${name}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
