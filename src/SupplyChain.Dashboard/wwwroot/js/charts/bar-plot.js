/** @import { BarFigure, Drawing, Plot, Rows, Surface } from './types' */
import { axis, drawApex, frame, title } from './apex.js';
import { clamp, formatNumber, intervalRows } from './scales.js';
import { shorten, textWidth } from './svg.js';

/** @param {Surface} surface @param {Drawing<BarFigure>} drawing */
export function drawBarPlot(surface, { figure, x, small }) {
  const [{ theme, width }, { bars }] = [surface, figure];
  const labels = bars.map(bar => shorten(bar.label, 0.36 * width));
  const margin = 16 + Math.max(0, ...labels.map(textWidth));
  const step = (x.to - x.from) / (x.ticks.length - 1);
  const xaxis = axis({ ...surface, width: width - margin }, x, figure.valueLabel, true, Math.round(x.from / step));
  const data = bars.map(({ value, low, high, colour }, at) => ({
    x: `bar${at}`, y: (value ?? 0) / step, fillColor: theme.named[colour],
    // It has no error bars, only marks across a bar, so an interval is a row of flat marks between two tall ones.
    goals: low == null || high == null ? [] : Array.from({ length: 21 }, (_, mark) => ({
      value: (low + (mark / 20) * (high - low)) / step, strokeColor: theme.named.ink, strokeHeight: mark % 20 ? 1.5 : 9,
      strokeWidth: mark % 20 ? (0.1 * (width - margin - 60) * (high - low)) / (x.to - x.from) : 1.5,
    })),
  }));
  const labelOf = (/** @type {unknown} */ name) => labels[Number(String(name).slice(3))] ?? '';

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
      labels: { formatter: labelOf, minWidth: margin, maxWidth: width, offsetY: 3, style: { fontSize: '12px' } } },
    grid: { yaxis: { lines: { show: false } }, padding: small ? {} : { top: -20, right: 20, bottom: -6, left: 14 } },
    annotations: { xaxis: small ? [] : [frame(surface, xaxis)] },
  });
}
