// Reads out a chart's values for the keyboard, which ApexCharts does not heed, and for the pointer on a heat map.
/** @import { Plot, Rows, Target } from './types' */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {string} className */
const newDiv = className => Object.assign(document.createElement('div'), { className });

/** @param {Rows} rows */
export function tipOf(rows) {
  const tip = newDiv('chart-tip');
  for (const [label, value] of rows) {
    const row = tip.appendChild(document.createElement('div'));
    if (label) row.appendChild(document.createElement('span')).textContent = label;
    row.appendChild(document.createElement('b')).textContent = value;
  }
  return tip;
}

/** @param {HTMLElement} host @param {(target: Target) => void} pick @returns {(plot: Plot) => void} To be called with each new drawing. */
export function listen(host, pick) {
  const [cursor, readout] = ['chart-cursor', 'chart-readout'].map(name => host.appendChild(newDiv(name)));
  readout.role = 'status';
  /** @type {Plot | undefined} */ let plot;
  /** @type {Target | null} */ let target = null;
  const frame = () => (host.querySelector('.chart-box') ?? host).getBoundingClientRect();

  /** @param {Target | null} next */
  function point(next) {
    const found = next && plot?.describe(next);
    target = found ? next : null;
    readout.hidden = cursor.hidden = !found;
    if (!found) return;
    readout.replaceChildren(tipOf(found.rows));
    const [box, origin] = [frame(), host.getBoundingClientRect()];
    const margin = found.x[0] === found.x[1] ? 4 : 0;
    const [left, right] = found.x.map((at, end) => box.left - origin.left + at * box.width + (end ? margin : -margin));
    const [bottom, top] = found.y.map((at, end) => box.bottom - origin.top - at * box.height + (end ? -margin : margin));
    Object.assign(cursor.style, { left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px` });
    const beside = right + 12 + readout.offsetWidth <= origin.width ? right + 12 : left - 12 - readout.offsetWidth;
    const [x, y] = beside < 0
      ? [Math.max(0, origin.width - readout.offsetWidth) / 2, bottom + 8]
      : [beside, Math.min((top + bottom) / 2 + 8, origin.height - readout.offsetHeight)];
    Object.assign(readout.style, { left: `${x}px`, top: `${y}px` });
  }

  /** @param {MouseEvent} event */
  function follow({ clientX, clientY }) {
    const box = frame();
    point(plot?.targetAt?.((clientX - box.left) / box.width, (box.bottom - clientY) / box.height) ?? null);
  }

  point(null);
  host.addEventListener('pointermove', follow);
  host.addEventListener('click', event => {
    follow(event);
    if (target) pick(target);
  });
  host.addEventListener('pointerleave', event => event.pointerType === 'touch' || point(null));
  host.addEventListener('blur', () => point(null));
  host.addEventListener('keydown', event => {
    const [arrow, stride] = [ARROWS[event.key], event.shiftKey ? 10 : 1];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (arrow) point(plot?.neighbour(target, arrow[0] * stride, arrow[1] * stride) ?? null);
    else if (event.key === 'Escape') point(null);
    else if (event.key !== 'Enter' && event.key !== ' ') return;
    else if (target) pick(target);
    event.preventDefault();
  });

  return drawn => {
    plot = drawn;
    point(target);
  };
}
