// What line and bar charts hand to ApexCharts. Its axes count ticks, not values, so that linear, log and word axes are alike to it.
// Its legend takes markup, so names get there only through the serialiser, which escapes them.
/** @import { ApexOptions } from 'apexcharts' */
/** @import { LegendEntry, Plot, Scale, Surface, Target } from './types' */
import { drawSwatch } from './legend.js';
import { tipOf } from './readout.js';
import { labelsAcross } from './scales.js';
import { FONT, FONT_SIZE, newSvg, shorten } from './svg.js';

const library = new URL('../../lib/apexcharts.esm.js', import.meta.url);
const { default: ApexCharts } = /** @type {{ default: typeof import('apexcharts') }} */ (await import(library.href));

/** @param {Surface} surface @param {string} text */
export const title = ({ theme }, text) => ({ text, style: { fontSize: `${FONT_SIZE + 1}px`, fontWeight: 400, color: theme.named.ink } });

/** @param {Surface} surface @param {Scale} scale @param {string} label @param {boolean} across @param {number} [first] */
export function axis(surface, scale, label, across, first = 0) {
  const texts = across ? labelsAcross(scale, surface.width - 80) : scale.ticks.map(tick => shorten(tick.text, 150));
  const [last, formatter] = [texts.length - 1, (/** @type {string | number} */ value) => texts[Math.round(Number(value) - first)] ?? ''];
  return {
    min: first, max: first + last, tickAmount: last, title: title(surface, label),
    labels: { formatter, rotate: 0, style: { fontSize: `${FONT_SIZE}px` } },
    axisTicks: { show: true, color: surface.theme.named.grey, height: 5, width: 5 }, axisBorder: { show: false },
    tooltip: { enabled: false }, crosshairs: { show: false },
  };
}

/** A span over the whole plot, whose border frames it. @param {Surface} surface @param {{ min: number, max: number }} x */
export const frame = ({ theme }, { min, max }) =>
  ({ id: 'chart-box', x: min, x2: max, fillColor: 'transparent', opacity: 1, borderColor: `${theme.named.grey}99`, strokeDashArray: 0 });

/** @param {LegendEntry} entry @param {number} width */
function legendMarkup(entry, width) {
  const item = Object.assign(document.createElement('span'), { className: 'chart-legend-entry' });
  drawSwatch(item.appendChild(newSvg(26, 14)), entry, 0, 7);
  item.append(shorten(entry.label, width - 90));
  return new XMLSerializer().serializeToString(item);
}

/**
 * @param {Surface} surface @param {boolean} small @param {Plot} plot
 * @param {(series: number, point: number) => Target | undefined} targetOf What one of ApexCharts' data points stands for.
 * @param {ApexOptions} options
 * @returns {Promise<Plot>}
 */
export async function drawApex(surface, small, plot, targetOf, options) {
  const { element, width, height, theme, actions } = surface;
  let pressedAt = 0;
  element.addEventListener('pointerdown', event => (pressedAt = event.clientX));
  // It leaves its tooltip behind over a series without dots, so the style sheet puts that beside the pointer.
  element.addEventListener('pointermove', ({ clientX, clientY }) => {
    const { left, top } = element.getBoundingClientRect();
    element.style.cssText = `--x: ${clientX - left}px; --y: ${clientY - top}px; --shift: ${(clientX - left) / width}`;
  });
  /** @type {NonNullable<NonNullable<ApexOptions['chart']>['events']>['click']} */
  const click = (event, _, { seriesIndex, dataPointIndex }) => {
    const target = dataPointIndex != null && targetOf(Number(seriesIndex), Number(dataPointIndex));
    if (target && !(Math.abs(event.clientX - pressedAt) > 8)) actions?.pick(target);
  };
  const chart = new ApexCharts(element.appendChild(document.createElement('div')), {
    dataLabels: { enabled: false },
    states: { hover: { filter: { type: 'none' } }, active: { filter: { type: 'none' } } },
    legend: {
      show: !!actions && theme.legend.length > 0, showForSingleSeries: true, position: 'top', horizontalAlign: 'left',
      customLegendItems: theme.legend.map((_, at) => `${at}`), markers: { size: 0, strokeWidth: 0 }, itemMargin: { vertical: 1 },
      formatter: (/** @type {string} */ at) => (theme.legend[Number(at)] ? legendMarkup(theme.legend[Number(at)], width) : ''),
      onItemClick: { toggleDataSeries: false }, clusterGroupedSeries: false,
    },
    ...options,
    tooltip: {
      // Unless shared, a chart that mixes lines and areas answers only right on a dot.
      enabled: !!actions, shared: true, intersect: false,
      custom: (/** @type {{ seriesIndex: number, dataPointIndex: number }} */ { seriesIndex, dataPointIndex }) => {
        const target = targetOf(seriesIndex, dataPointIndex);
        return target ? tipOf(plot.describe(target)?.rows ?? []) : '';
      },
    },
    grid: { show: !small, borderColor: theme.grid, xaxis: { lines: { show: true } }, ...options.grid },
    chart: {
      ...options.chart, width, height, parentHeightOffset: 0, background: 'transparent', fontFamily: FONT, foreColor: theme.named.ink,
      sparkline: { enabled: small }, toolbar: { show: false }, animations: { enabled: false },
      redrawOnParentResize: false, redrawOnWindowResize: false, events: { ...options.chart?.events, click },
    },
  });
  await chart.render();
  return { ...plot, destroy: () => chart.destroy() };
}
