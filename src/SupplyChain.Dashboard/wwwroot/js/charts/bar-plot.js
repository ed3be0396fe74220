/** @import { BarSpec, Plot, Surface } from './types' */
import { drawApex, drawLegend, drawUpright, drawXAxis, EXTENT, layOut } from './frame.js';
import { fitScale, formatNumber } from './scales.js';
import { add, addText, rectangle, shorten, textWidth } from './svg.js';

/** @param {Surface} surface @param {BarSpec} spec @returns {Promise<Plot>} */
export async function drawBarPlot(surface, spec) {
  const { theme } = surface;
  const { bars } = spec;
  const values = bars.map(bar => bar.value ?? 0);
  const xScale = fitScale({ log: false, min: values.some(value => value < 0) ? null : 0, max: null }, [0, ...values], 0.04);
  const labels = bars.map(bar => shorten(bar.label, surface.width * 0.36));
  const groups = bars.flatMap(({ group, colour }) => (group ? [{ label: group, colour: theme[colour] }] : []));
  const { box, legend } = layOut(surface, groups, 36 + Math.max(0, ...labels.map(textWidth)), 18);

  const data = (bars.length ? values : [0])
    .map((value, at) => ({ x: `bar${at}`, y: [Math.min(0, value), Math.max(0, value)].map(end => EXTENT * xScale.share(end)) }));
  const drawing = await drawApex(surface, box, {
    chart: { type: 'rangeBar' },
    series: [{ name: 'bars', data }],
    colors: bars.length ? bars.map(bar => theme[bar.colour]) : [theme.grey],
    fill: { opacity: 1 },
    stroke: { width: 0 },
    plotOptions: { bar: { horizontal: true, distributed: true, barHeight: '70%' } },
    xaxis: { min: 0, max: EXTENT, tickAmount: 1 },
    yaxis: { min: 0, max: EXTENT, tickAmount: 1 },
  });

  const height = box.height / bars.length;
  const rowBox = (/** @type {number} */ at) => ({ ...box, top: box.top + at * height, height });
  if (spec.selected != null && bars[spec.selected])
    add(drawing.under, 'rect', { ...rectangle(rowBox(spec.selected)), fill: theme.grey, 'fill-opacity': 0.3 });
  labels.forEach((label, at) => {
    if (at % Math.ceil(13 / height) === 0)
      addText(drawing.over, label, { x: box.left - 7, y: box.top + (at + 0.5) * height + 4, 'text-anchor': 'end' });
  });
  drawXAxis(drawing, theme, box, xScale, spec.valueLabel);
  drawUpright(drawing.over, spec.categoryLabel, 14, box);
  drawLegend(drawing.over, theme, legend);

  const within = (/** @type {number} */ at) => Math.min(bars.length - 1, Math.max(0, at));
  return {
    ...drawing, box, xScale,
    targetAt: (_, y) => [0, within(Math.floor((y - box.top) / height))],
    neighbour: (target, right, up) => [0, target ? within(target[1] + right - up) : spec.selected ?? 0],
    describe([, at]) {
      const bar = bars[at];
      if (!bar) return null;
      /** @type {[string, string][]} */
      const rows = [[spec.categoryLabel, bar.label], [spec.valueLabel, formatNumber(bar.value)]];
      return { box: rowBox(at), rows: bar.group ? [...rows, [bar.group, '']] : rows };
    },
  };
}
