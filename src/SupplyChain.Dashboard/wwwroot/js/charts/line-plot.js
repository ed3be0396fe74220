/** @import { Drawing, LineFigure, Plot, Rows, Stroke, Surface, Target } from './types' */
import { axis, drawApex, frame } from './apex.js';
import { DASHES } from './legend.js';
import { clamp, formatOn, inside, intervalRows, LABEL_ROW, share, uprights } from './scales.js';

/** ApexCharts has no error bars, so each is a series, and too many would be slow. */
const MOST_ERROR_BARS = 150;

/**
 * An invisible line far outside gives an empty chart its axes. As its x differ from all others, hovering heeds y as well.
 * @type {Stroke}
 */
const BALLAST = { series: -1, kind: 'errorBar', size: 0, points: [], x: [-0.5, 1.5], y: [-40, -40] };

/** A point as shares of the plot. @typedef {{ target: Target, x: number, y: number }} Spot */

/** @param {LineFigure} figure @param {Spot[][]} spots @returns {Plot} */
function reading(figure, spots) {
  const shown = spots.map(own => own.filter(spot => inside(spot.x) && inside(spot.y))).filter(own => own.length > 0);
  return {
    neighbour(target, right, up) {
      const here = target && spots[target[0]]?.[target[1]];
      const line = shown.findIndex(own => here && own.includes(here));
      if (!here || line < 0) return shown[0]?.[0].target ?? null;
      if (right) return shown[line][clamp(shown[line].indexOf(here) + right, shown[line].length - 1)].target;
      return shown[(line + Math.sign(up) + shown.length) % shown.length]
        .reduce((best, spot) => (Math.abs(spot.x - here.x) < Math.abs(best.x - here.x) ? spot : best)).target;
    },
    describe([index, at]) {
      const [point, spot] = [figure.series[index]?.points[at], spots[index]?.[at]];
      if (!point) return null;
      const name = point.name ?? point.label ?? (figure.series.length > 1 ? figure.series[index].name : '');
      /** @type {Rows} */
      const rows = [[figure.x.label, formatOn(figure.x, point.x)], [figure.y.label, formatOn(figure.y, point.y)], ...intervalRows(point)];
      return { x: [spot.x, spot.x], y: [spot.y, spot.y], rows: name ? [['', name], ...rows] : rows };
    },
  };
}

/** @param {Surface} surface @param {Drawing<LineFigure>} drawing */
export function drawLinePlot(surface, { figure, x, y, strokes, labels, small }) {
  const { theme, actions } = surface;
  const spots = figure.series.map(({ points }, index) => points.map((point, at) =>
    ({ target: /** @type {Target} */ ([index, at]), x: share(x, point.x), y: share(y, point.y) })));
  const plain = strokes.filter(stroke => stroke.kind !== 'errorBar');
  // Of two series through one point, hovering takes the first, and only dots can light up.
  const parts = [...(strokes.length - plain.length > MOST_ERROR_BARS ? plain : strokes), BALLAST]
    .sort((a, b) => Number(b.kind === 'dots') - Number(a.kind === 'dots'));
  const bands = new Set(parts.filter(part => part.kind === 'band').map(part => part.series)).size;
  /** @param {number} part @param {number} at @returns {Target | undefined} */
  const targetOf = (part, at) => (parts[part]?.points[at] == null ? undefined : [parts[part].series, parts[part].points[at]]);
  const { placed, room } = uprights(small ? [] : figure.markers, x, surface.width - 90);
  const spans = figure.spans.map(span => ({ ...span, from: clamp(share(x, span.from) || 0), to: clamp(share(x, span.to) || 0) }))
    .filter(span => span.to > span.from);

  const [xaxis, yaxis] = [axis(surface, x, figure.x.label, true), axis(surface, y, figure.y.label, false)];
  const [across, up] = [xaxis, yaxis].map(({ max }) => (/** @type {number} */ at) => max * at);
  const text = { borderWidth: 0, style: { background: `${theme.surface}cc`, color: theme.named.ink, fontSize: '12px' } };
  return drawApex(surface, small, reading(figure, spots), targetOf, {
    chart: {
      type: 'line',
      zoom: { enabled: !!actions && !figure.x.words, type: 'x', allowMouseWheelZoom: false },
      // The server answers with a new drawing, whose ticks are round again.
      events: {
        beforeZoom(_, range) {
          const places = [range.xaxis.min, range.xaxis.max].map(tick => x.from + (tick / xaxis.max) * (x.to - x.from));
          actions?.zoom(...places.map(place => (x.log ? 10 ** place : place)));
          return { xaxis: { min: 0, max: xaxis.max } };
        },
      },
    },
    series: parts.map((part, index) => ({
      name: `part${index}`, type: part.kind === 'band' ? 'area' : 'line',
      data: part.x.map((at, i) => ({ x: across(at), y: up(part.y[i]) })),
    })),
    colors: parts.map(part => theme.series[part.series] ?? theme.grid),
    // Bands that lie on top of each other must still let the curves through.
    fill: { type: 'solid', opacity: parts.map(part => (part.kind === 'band' ? Math.min(0.22, 0.45 / bands) : 1)) },
    stroke: {
      curve: 'straight', lineCap: 'butt', width: parts.map(part => (part.kind === 'dots' ? 0 : part.size)),
      dashArray: parts.map(part => (part.kind === 'line' ? DASHES[figure.series[part.series].style] : 0)),
    },
    markers: { size: parts.map(part => (part.kind === 'dots' ? part.size : 0)), strokeColors: theme.surface, strokeWidth: 1,
      hover: { size: 5 } },
    xaxis: { ...xaxis, type: 'numeric', ...(small && { axisTicks: { show: false } }) },
    yaxis: { ...yaxis, show: !small },
    grid: { padding: small ? { top: 4, right: 4, bottom: 4, left: 4 } : { top: room - 20, right: 20, bottom: -6, left: 12 } },
    annotations: {
      xaxis: [
        ...spans.map(({ from, to, colour }) => ({ x: across(from), x2: across(Math.max(to, from + 0.002)),
          fillColor: theme.named[colour], opacity: 0.22, borderColor: 'transparent' })),
        ...placed.map(({ at, label, colour, row, anchor }) => ({ x: across(at), borderColor: theme.named[colour], strokeDashArray: 4,
          label: { ...text, text: label ?? undefined, borderWidth: 1, borderColor: theme.named[colour],
            orientation: 'horizontal', textAnchor: anchor, offsetY: 8 - row * LABEL_ROW } })),
        ...(small ? [] : [frame(surface, xaxis)]),
      ],
      yaxis: figure.markers.filter(marker => !marker.isVertical && inside(share(y, marker.value)))
        .map(({ value, colour }) => ({ y: up(share(y, value)), borderColor: theme.named[colour], strokeDashArray: 4 })),
      points: labels.map(label => ({ x: across(label.x), y: up(label.y), marker: { size: 0 },
        label: { ...text, text: label.text, textAnchor: ['start', 'middle', 'end'][2 * label.lean] } })),
    },
  });
}
