import { add, addText, FONT_SIZE, newCanvas, newSvg, wrap } from './svg.js';

export const PRINT_RATIO = 3;
const MARGIN = 12;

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
 * @param {Element} page @param {string | null | undefined} text @param {number} top @param {number} width
 * @param {Record<string, string | number> & { 'font-size': number }} look
 * @returns {number} Where the paragraph ends.
 */
function addParagraph(page, text, top, width, look) {
  const size = look['font-size'];
  const lines = wrap(text ?? '', ((width - 2 * MARGIN) * FONT_SIZE) / size / (look['font-weight'] ? 1.1 : 1));
  lines.forEach((line, at) => addText(page, line, { ...look, x: MARGIN, y: top + (at + 1) * 1.35 * size }));
  return top + lines.length * 1.35 * size;
}

/**
 * Saves a picture on white, with all that it needs away from its page: its title and slice, what it was made from, and its caption.
 * @param {SVGSVGElement} picture A copy that needs no style sheet.
 * @param {{ width: number, height: number }} size
 * @param {string} format
 * @param {HTMLElement} figure Its element in the page.
 */
export async function download(picture, { width, height: tall }, format, figure) {
  const [title, heading] = [figure.ariaLabel ?? '', document.querySelector('h1')?.textContent?.trim()];
  const source = figure.closest('[data-source]')?.getAttribute('data-source') ?? heading;
  const svg = newSvg(width, tall, '#1b2230');
  const paper = add(svg, 'rect', { width, fill: '#fff' });
  const small = { 'font-size': FONT_SIZE, fill: '#555e6e' };
  const underTitle = addParagraph(svg, title, MARGIN / 2, width, { 'font-size': 15, 'font-weight': 'bold' });
  const top = MARGIN + addParagraph(svg, source, underTitle, width, small);
  for (const [name, value] of Object.entries({ y: top, width, height: tall, viewBox: `0 0 ${width} ${tall}` }))
    svg.appendChild(picture).setAttribute(name, `${value}`);
  const height = Math.ceil(MARGIN + addParagraph(svg, figure.querySelector('[data-caption]')?.textContent, top + tall, width, small));
  for (const element of [svg, paper]) element.setAttribute('height', `${height}`);
  svg.setAttribute('viewBox', `0 0 ${width} ${height}`);

  const file = new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' });
  const name = [heading, title].map(text => text?.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join('-').slice(0, 60)).filter(Boolean).join('-');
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
