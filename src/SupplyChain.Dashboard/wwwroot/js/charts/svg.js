export const FONT = 'Helvetica, Arial, sans-serif';
export const FONT_SIZE = 12;

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 * @param {Record<string, string | number>} [attributes]
 */
export function add(parent, tag, attributes = {}) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return parent.appendChild(element);
}

/**
 * @param {Element} parent
 * @param {string} text
 * @param {Record<string, string | number>} attributes
 */
export function addText(parent, text, attributes) {
  // XML has no way to write most control characters, and an exported file must stay well-formed.
  add(parent, 'text', attributes).textContent = text.replace(/\p{Cc}/gu, ' ');
}

/** @param {number} width @param {number} height @param {string} [ink] */
export const newSvg = (width, height, ink = 'currentColor') =>
  add(document.createElement('div'), 'svg', { width, height, fill: ink, 'font-family': FONT, 'font-size': FONT_SIZE });

/** @param {number} width @param {number} height */
export function newCanvas(width, height) {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d', { willReadFrequently: true }));
}

const ruler = newCanvas(1, 1);
ruler.font = `${FONT_SIZE}px ${FONT}`;

/** @param {string} text */
export const textWidth = text => ruler.measureText(text).width;

/** Breaks a text into lines that fit a width. @param {string} text @param {number} width */
export function wrap(text, width) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.match(/\S+/g) ?? []) {
    if (lines.length > 0 && textWidth(`${lines.at(-1)} ${word}`) <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(shorten(word, width));
  }
  return lines;
}

/** Cuts a text short to fit a width. @param {string} text @param {number} width */
export function shorten(text, width) {
  if (textWidth(text) <= width) return text;
  const letters = [...text].slice(0, 200);
  while (letters.length > 1 && textWidth(`${letters.join('')}…`) > width) letters.pop();
  return `${letters.join('')}…`;
}
