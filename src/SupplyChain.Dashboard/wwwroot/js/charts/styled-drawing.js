// Exports a drawing that takes its look from the page's style sheets, as a network's does.
import { backstage, download } from './download.js';
import { FONT, newCanvas } from './svg.js';

const PAINTS = ['fill', 'stroke'];
const LOOKS = ['stroke-width', 'stroke-linejoin', 'paint-order', 'marker-end', 'font-size', 'text-anchor'];

/** Vector editors do not know the colour spaces in which a browser mixes colours. @param {string} paint */
function plainColour(paint) {
  if (!paint.includes('(')) return paint;
  const pixel = Object.assign(newCanvas(1, 1), { fillStyle: paint });
  pixel.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = pixel.getImageData(0, 0, 1, 1).data;
  return alpha === 0 ? 'none' : `rgb(${red}, ${green}, ${blue})`;
}

/** @param {SVGSVGElement} shown @param {string} format @param {HTMLElement} figure */
export async function saveDrawing(shown, format, figure) {
  const stage = backstage();
  const svg = stage.appendChild(/** @type {SVGSVGElement} */ (shown.cloneNode(true)));
  const looks = [...svg.querySelectorAll('path, circle, rect, text')].map(shape => {
    const style = getComputedStyle(shape);
    const values = [...PAINTS, ...LOOKS].map(name => [name, style.getPropertyValue(name)]);
    return { shape, hidden: style.display === 'none', values };
  });
  stage.remove();

  for (const { shape, hidden, values } of looks) {
    if (hidden) shape.remove();
    else for (const [name, value] of values) shape.setAttribute(name, PAINTS.includes(name) ? plainColour(value) : value);
  }
  svg.setAttribute('font-family', FONT);
  await download(svg, shown.viewBox.baseVal, format, figure);
}
