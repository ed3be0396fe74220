// The entry point for Charts/Chart.razor: keeps each chart drawn as its data, its size and the theme change.
/** @import { DotNet, Plot, Spec } from './types' */
import { DARK, LIGHT } from './colours.js';
import { draw, save } from './draw.js';
import { listen } from './pointer.js';
import { saveDrawing } from './styled-drawing.js';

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
  #drawings = 0;

  /** @param {HTMLElement} host @param {Spec} spec @param {DotNet} dotNet */
  constructor(host, spec, dotNet) {
    this.host = host;
    this.spec = spec;
    this.onDrawn = listen(host, dotNet);
    this.resizes = new ResizeObserver(() => host.clientWidth !== this.#width && this.redraw());
    this.resizes.observe(host);

    const figure = /** @type {HTMLElement} */ (host.parentElement);
    for (const button of figure.querySelectorAll('button')) {
      button.addEventListener('click', () =>
        save(this.spec, button.dataset.export ?? 'svg', figure.ariaLabel ?? '', host.clientWidth, host.clientHeight));
    }
  }

  /** Requests that arrive during a drawing are merged into one. */
  redraw() {
    if (this.#waiting) return;
    this.#waiting = true;
    queue = queue.then(() => this.#draw()).catch(reportError).then(painted);
  }

  async #draw() {
    this.#waiting = false;
    const { host, spec } = this;
    host.dataset.type = spec.type;
    this.#width = host.clientWidth;
    if (this.#width === 0) return;

    const previous = host.querySelectorAll('.chart-canvas');
    const element = Object.assign(document.createElement('div'), { className: 'chart-canvas' });
    host.prepend(element);
    const theme = document.documentElement.dataset.theme === 'dark' ? DARK : LIGHT;
    const plot = await draw(
      { element, width: this.#width, height: host.clientHeight, theme, pixelRatio: Math.min(2, devicePixelRatio) }, spec);
    this.#plot?.destroy();
    previous.forEach(old => old.remove());
    this.#plot = plot;
    this.onDrawn(plot, spec);
    host.dataset.drawn = String(++this.#drawings);
  }

  dispose() {
    this.resizes.disconnect();
    this.#plot?.destroy();
    charts.delete(this.host);
  }
}

addEventListener('themechange', () => charts.forEach(chart => chart.redraw()));

document.addEventListener('click', ({ target }) => {
  const format = target instanceof HTMLElement ? target.dataset.saveDrawing : undefined;
  const figure = target instanceof HTMLElement ? target.closest('figure') : null;
  const drawing = figure?.querySelector('svg');
  if (format && drawing) saveDrawing(drawing, format, figure?.ariaLabel ?? '');
});

/** @param {HTMLElement | null} host @param {string} json @param {DotNet} dotNet */
export function show(host, json, dotNet) {
  charts.forEach(chart => chart.host.isConnected || chart.dispose());
  if (!host?.isConnected) return;
  const spec = JSON.parse(json);
  const chart = charts.get(host) ?? new LiveChart(host, spec, dotNet);
  charts.set(host, chart);
  chart.spec = spec;
  chart.redraw();
}
