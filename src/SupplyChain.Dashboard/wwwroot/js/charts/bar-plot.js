/** @import { BarFigure, Drawing, Plot, Rows, Surface } from './types' */
import { axis, drawApex, frame, title } from './apex.js';
import { clamp, formatNumber, intervalRows } from './scales.js';
import { shorten } from './svg.js';

/** @param {Surface} surface @param {Drawing<BarFigure>} drawing */
export function drawBarPlot(surface, { figure, x, small }) {
  const [{ theme, width }, { bars }] = [surface, figure];
  const step = (x.to - x.from) / (x.ticks.length - 1);
  const xaxis = axis({ ...surface, width: 0.7 * width }, x, figure.valueLabel, true, Math.round(x.from / step));
  const data = bars.map(({ value, low, high, colour }, at) => ({
    x: `bar${at}`, y: (value ?? 0) / step, fillColor: theme.named[colour],
    goals: [low, high].flatMap(end => (end == null ? [] : [{ value: end / step, strokeColor: theme.named.ink, strokeWidth: 2, strokeHeight: 10 }])),
  }));
  const labelOf = (/** @type {unknown} */ name) => shorten(bars[Number(String(name).slice(3))]?.label ?? '', 0.36 * width);

  /** @type {Plot} */
  const plot = {
    neighbour: (target, right, up) => [0, target ? clamp(target[1] + right - up, bars.length - 1) : 0],
    describe([, at]) {
      const bar = bars[at];
      if (!bar) return null;
      /** @type {Rows} */
      const rows = [[figure.categoryLabel, bar.label], [figure.valueLabel, formatNumber(bar.value)], ...intervalRows(bar)];
      return { x: [0, 1], y: [1 - (at + 1) / bars.length, 1 - at / bars.length], rows: bar.group ? [...rows, [bar.group, '']] : rows };
    },
  };
  return drawApex(surface, small, plot, (_, at) => (bars[at] ? [0, at] : undefined), {
    chart: { type: 'bar', zoom: { enabled: false } },
    series: [{ name: 'bars', data }],
    fill: { opacity: 1 },
    stroke: { width: 0 },
    plotOptions: { bar: { horizontal: true, barHeight: '70%' } },
    xaxis,
    yaxis: { show: !small, title: { ...title(surface, figure.categoryLabel), offsetX: 8 },
      labels: { formatter: labelOf, maxWidth: 0.4 * width, offsetY: 3, style: { fontSize: '12px' } } },
    grid: { yaxis: { lines: { show: false } }, padding: small ? {} : { top: -20, right: 20, bottom: -6, left: 14 } },
    annotations: { xaxis: small ? [] : [frame(surface, xaxis)] },
  });
}
