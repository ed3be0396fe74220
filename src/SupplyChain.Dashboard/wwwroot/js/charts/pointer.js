/** @import { Box, DotNet, Plot, Spec, Target } from './types' */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const SHORTEST_DRAG = 8;

/** @param {HTMLElement} parent @param {string} className */
const addHidden = (parent, className) =>
  parent.appendChild(Object.assign(document.createElement('div'), { className, hidden: true }));

/** @param {HTMLElement} element @param {Box} box */
function showAt(element, { left, top, width, height }) {
  Object.assign(element.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
  element.hidden = false;
}

/**
 * Lets the pointer and the keyboard read, pick and zoom a chart.
 * @param {HTMLElement} host
 * @param {DotNet} dotNet
 * @returns {(plot: Plot, spec: Spec) => void} To be called with each new drawing.
 */
export function listen(host, dotNet) {
  const [cursor, brush, tip] = ['chart-cursor', 'chart-brush', 'chart-tip'].map(name => addHidden(host, name));
  tip.role = 'status';
  /** @type {Plot | undefined} */ let plot;
  /** @type {Target | null} */ let target = null;
  /** @type {number | null} */ let dragStart = null;
  let [clickable, zoomable] = [false, false];

  /** @param {Target | null} next */
  function point(next) {
    const found = next && plot?.describe(next);
    target = found ? next : null;
    tip.hidden = cursor.hidden = !found;
    host.style.cursor = found && clickable ? 'pointer' : found && zoomable ? 'crosshair' : '';
    if (!found) return;

    tip.replaceChildren(...found.rows.map(([label, value]) => {
      const row = document.createElement('div');
      if (label) row.appendChild(document.createElement('span')).textContent = label;
      row.appendChild(document.createElement('b')).textContent = value;
      return row;
    }));
    const { left, top, width, height } = found.box;
    showAt(cursor, found.box);
    const fitsRight = left + width + 12 + tip.offsetWidth <= host.clientWidth;
    const beside = fitsRight ? left + width + 12 : left - 12 - tip.offsetWidth;
    const y = beside < 0 ? top + height + 8 : Math.min(top + height / 2 + 8, host.clientHeight - tip.offsetHeight);
    Object.assign(
      tip.style, { left: `${beside < 0 ? Math.max(0, (host.clientWidth - tip.offsetWidth) / 2) : beside}px`, top: `${y}px` });
  }

  /** @param {PointerEvent} event @param {Box} box */
  function locate(event, box) {
    const origin = host.getBoundingClientRect();
    const [x, y] = [event.clientX - origin.left, event.clientY - origin.top];
    const inside = x >= box.left && x <= box.left + box.width && y >= box.top && y <= box.top + box.height;
    return { x: Math.min(box.left + box.width, Math.max(box.left, x)), y, inside };
  }

  function pick() {
    if (target && clickable) dotNet.invokeMethodAsync('Pick', ...target);
  }

  function endDrag() {
    dragStart = null;
    brush.hidden = true;
  }

  host.addEventListener('pointerdown', event => {
    if (!plot || !zoomable || event.button !== 0 || !locate(event, plot.box).inside) return;
    dragStart = locate(event, plot.box).x;
    host.setPointerCapture(event.pointerId);
  });

  host.addEventListener('pointermove', event => {
    if (!plot) return;
    const { x, y, inside } = locate(event, plot.box);
    point(inside && dragStart == null ? plot.targetAt(x, y) : null);
    if (dragStart != null) showAt(brush, { ...plot.box, left: Math.min(x, dragStart), width: Math.abs(x - dragStart) });
  });

  host.addEventListener('pointerup', event => {
    if (!plot || event.button !== 0) return;
    const { box, xScale } = plot;
    const { x, y, inside } = locate(event, box);
    if (dragStart != null && Math.abs(x - dragStart) >= SHORTEST_DRAG) {
      dotNet.invokeMethodAsync(
        'Zoom', ...[Math.min(x, dragStart), Math.max(x, dragStart)].map(end => xScale.value((end - box.left) / box.width)));
    } else if (inside) {
      point(plot.targetAt(x, y));
      pick();
    }
    endDrag();
  });

  host.addEventListener('pointercancel', endDrag);
  host.addEventListener('pointerleave', event => event.pointerType === 'touch' || point(null));
  host.addEventListener('blur', () => point(null));

  host.addEventListener('keydown', event => {
    const stride = event.shiftKey ? 10 : 1;
    const arrow = ARROWS[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (arrow) point(plot?.neighbour(target, arrow[0] * stride, arrow[1] * stride) ?? null);
    else if (event.key === 'Enter' || event.key === ' ') pick();
    else if (event.key === 'Escape') point(null);
    else return;
    event.preventDefault();
  });

  return (drawn, spec) => {
    [plot, clickable, zoomable] = [drawn, spec.clickable, spec.type === 'line' && spec.zoomable];
    point(target);
  };
}
