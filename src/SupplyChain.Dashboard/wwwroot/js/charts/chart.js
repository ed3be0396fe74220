// The entry point for Charts/FigureView.razor: keeps each chart drawn as its data, its size and the theme change.
/** @import { DotNet, Drawing, Plot, Surface, Target } from './types' */
import { drawBarPlot } from './bar-plot.js';
import { backstage, download, PRINT_RATIO } from './download.js';
import { drawHeatPlot } from './heat-plot.js';
import { drawLegend } from './legend.js';
import { drawLinePlot } from './line-plot.js';
import { listen } from './readout.js';
import { saveDrawing } from './styled-drawing.js';
import { add, newSvg } from './svg.js';

/** @param {Surface} surface @param {Drawing} drawing */
function draw(surface, { figure, ...rest }) {
  if (figure.type === 'heat') return drawHeatPlot(surface, { figure, ...rest });
  return figure.type === 'bar' ? drawBarPlot(surface, { figure, ...rest }) : drawLinePlot(surface, { figure, ...rest });
}

/**
 * Draws a chart again for print, whatever the theme.
 * @param {Drawing} drawing @param {string} format @param {HTMLElement} figure @param {HTMLElement} host
 */
async function save(drawing, format, figure, { clientWidth, clientHeight: height }) {
  const [element, width] = [backstage(), Math.min(900, Math.max(640, clientWidth))];
  const plot = await draw({ element, width, height, theme: drawing.light, pixelRatio: PRINT_RATIO }, drawing);
  const svg = newSvg(width, height, drawing.light.named.ink);
  const top = drawLegend(svg, drawing.figure.type === 'heat' ? [] : drawing.light.legend, 56, width);
  add(svg, 'g', { transform: `translate(0 ${top})` }).append(element.querySelector('svg')?.cloneNode(true) ?? '');
  // A browser would refuse to make a PNG of a picture with HTML in it.
  svg.querySelectorAll('foreignObject').forEach(html => html.remove());
  plot.destroy?.();
  element.remove();
  await download(svg, { width, height: height + top }, format, figure);
}

/** @type {Map<HTMLElement, LiveChart>} */
const charts = new Map();

// One queue for all charts, with a pause after each: the first is then on the screen while the others are drawn.
let queue = Promise.resolve();
/** @returns {Promise<void>} */
const painted = () => new Promise(resolve => {
  requestAnimationFrame(() => setTimeout(resolve));
  setTimeout(resolve, 50); // A hidden tab has no frames.
});

class LiveChart {
  /** @type {Plot | undefined} */ #plot;
  #waiting = false;
  #width = 0;

  /** @param {HTMLElement} host @param {Drawing} drawing @param {DotNet} dotNet */
  constructor(host, drawing, dotNet) {
    this.host = host;
    this.drawing = drawing;
    this.actions = drawing.small ? undefined : {
      pick: (/** @type {Target} */ target) => this.drawing.clickable && dotNet.invokeMethodAsync('Pick', ...target),
      zoom: (/** @type {number[]} */ ...ends) => dotNet.invokeMethodAsync('Zoom', ...ends),
    };
    this.onDrawn = this.actions && listen(host, this.actions.pick);
    this.resizes = new ResizeObserver(() => host.clientWidth !== this.#width && this.redraw());
    this.resizes.observe(host);
    const figure = host.closest('figure');
    figure?.querySelectorAll('button[data-export]').forEach(button =>
      button.addEventListener('click', () => save(this.drawing, button.getAttribute('data-export') ?? '', figure, host)));
  }

  /** Requests that arrive during a drawing are merged into one. */
  redraw() {
    if (this.#waiting) return;
    this.#waiting = true;
    queue = queue.then(() => this.#draw()).catch(reportError).then(painted);
  }

  async #draw() {
    this.#waiting = false;
    const { host, drawing, actions } = this;
    Object.assign(host.dataset, { type: drawing.figure.type, clickable: drawing.clickable });
    this.#width = host.clientWidth;
    if (this.#width === 0) return;

    const previous = host.querySelectorAll('.chart-canvas');
    const element = Object.assign(document.createElement('div'), { className: 'chart-canvas' });
    host.prepend(element);
    const name = document.documentElement.dataset.theme === 'dark' ? 'dark' : 'light';
    const pixelRatio = Math.min(2, devicePixelRatio);
    const plot = await draw(
      { element, width: this.#width, height: host.clientHeight, theme: drawing[name], pixelRatio, actions }, drawing);
    this.#plot?.destroy?.();
    previous.forEach(old => old.remove());
    this.#plot = plot;
    this.onDrawn?.(plot);
    host.dataset.drawn = name;
  }

  dispose() {
    this.resizes.disconnect();
    this.#plot?.destroy?.();
    charts.delete(this.host);
  }
}

addEventListener('themechange', () => charts.forEach(chart => chart.redraw()));

document.addEventListener('click', ({ target }) => {
  const format = target instanceof HTMLElement ? target.dataset.saveDrawing : undefined;
  const figure = target instanceof HTMLElement ? target.closest('figure') : null;
  const drawing = figure?.querySelector('svg');
  if (format && figure && drawing) saveDrawing(drawing, format, figure);
});

/** @param {HTMLElement | null} host @param {string} json @param {DotNet} dotNet */
export function show(host, json, dotNet) {
  charts.forEach(chart => chart.host.isConnected || chart.dispose());
  if (!host?.isConnected) return;
  const drawing = JSON.parse(json);
  const chart = charts.get(host) ?? new LiveChart(host, drawing, dotNet);
  charts.set(host, chart);
  chart.drawing = drawing;
  chart.redraw();
}
