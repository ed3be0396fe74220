import { add, newCanvas } from './svg.js';

export const PRINT_RATIO = 3;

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

/**
 * Saves a picture on white, as a file named after its title.
 * @param {SVGSVGElement} svg A copy that needs no style sheet.
 * @param {{ width: number, height: number }} size
 * @param {string} format
 * @param {string} title
 */
export async function download(svg, { width, height }, format, title) {
  for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) svg.setAttribute(name, `${value}`);
  svg.prepend(add(svg, 'rect', { width, height, fill: '#fff' }));
  const file = new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' });
  const name = title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join('-').slice(0, 80) ?? 'chart';
  const href = URL.createObjectURL(format === 'png' ? await toPng(file, width, height) : file);
  Object.assign(document.createElement('a'), { href, download: `${name}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A place out of sight, in the light theme, in which to draw for print. */
export function backstage() {
  const element = document.body.appendChild(Object.assign(document.createElement('div'), { className: 'light-theme' }));
  element.style.cssText = 'position: fixed; top: 0; left: -10000px';
  return element;
}
