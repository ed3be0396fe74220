// What the components in Charts/ send, and what the modules here share.
export type Colour = 'blue' | 'orange' | 'green' | 'purple' | 'sky' | 'red' | 'ink' | 'grey';
type Maybe = number | null;

export interface Axis { label: string; log: boolean; min: Maybe; max: Maybe; whole: boolean }
export interface Point { x: Maybe; y: Maybe; low: Maybe; high: Maybe }
export interface Marker { isVertical: boolean; value: Maybe; label: string | null; colour: Colour }
export interface Span { from: Maybe; to: Maybe; label: string | null; colour: Colour }

export interface Series {
  name: string;
  points: Point[];
  style: 'line' | 'lineAndPoints' | 'points' | 'dashed' | 'dotted';
  colour: Colour | null;
  shade: Maybe;
  horizontalIntervals: boolean;
  isArea: boolean;
  inLegend: boolean;
}

export interface ColourScale {
  label: string;
  min: Maybe;
  max: Maybe;
  log: boolean;
  diverging: boolean;
  categories: { label: string; colour: Colour }[] | null;
}

interface XYSpec { x: Axis; y: Axis; series: Series[]; markers: Marker[]; clickable: boolean }
export interface LineSpec extends XYSpec { type: 'line'; spans: Span[]; zoomable: boolean }

export interface HeatSpec extends XYSpec {
  type: 'heat';
  xs: number[];
  ys: number[];
  values: Maybe[];
  scale: ColourScale;
  marks: { label: string; cells: number[]; hatched: boolean }[];
  details: { label: string; values: Maybe[] }[];
  rowNames: string[] | null;
  selected: { column: number; row: number } | null;
}

export interface BarSpec {
  type: 'bar';
  bars: { label: string; value: Maybe; colour: Colour; group: string | null }[];
  valueLabel: string;
  categoryLabel: string;
  selected: Maybe;
  clickable: boolean;
}

export type Spec = LineSpec | HeatSpec | BarSpec;
export interface Theme extends Record<Colour, string> { dark: boolean; surface: string; grid: string }
export interface Box { left: number; top: number; width: number; height: number }
export interface Surface { element: HTMLElement; width: number; height: number; theme: Theme; pixelRatio: number }

/** Maps values to shares of an axis, from 0 to 1, and back. */
export interface Scale {
  share(value: number): number;
  value(share: number): number;
  holds(value: Maybe): value is number;
  ticks(count: number): { value: number; text: string }[];
}

export interface LegendEntry { label: string; colour: string; style?: Series['style']; edge?: string; image?: string }

/** A series and a point, a column and a row, or 0 and a bar. */
export type Target = [number, number];

/** A drawn chart, as the pointer and the keyboard see it. */
export interface Plot {
  svg: SVGSVGElement;
  box: Box;
  xScale: Scale;
  destroy(): void;
  targetAt(x: number, y: number): Target | null;
  neighbour(target: Target | null, right: number, up: number): Target | null;
  describe(target: Target): { box: Box; rows: [string, string][] } | null;
}

export interface DotNet { invokeMethodAsync(method: string, ...values: number[]): Promise<void> }
