// What Charts/Drawing.cs sends, and what the modules here share.
export type Colour = 'blue' | 'orange' | 'green' | 'purple' | 'sky' | 'red' | 'ink' | 'grey';
type Maybe = number | null;

export interface Axis { label: string; words: string[] | null }
export interface Point { x: Maybe; y: Maybe; low: Maybe; high: Maybe; name?: string; label?: string }
export interface Marker { isVertical: boolean; value: Maybe; label: string | null; colour: Colour }

export interface Series {
  name: string;
  points: Point[];
  style: 'line' | 'lineAndPoints' | 'points' | 'dashed' | 'dotted';
}

interface XYFigure { x: Axis; y: Axis; series: Series[]; markers: Marker[] }

export interface LineFigure extends XYFigure {
  type: 'line';
  spans: { from: Maybe; to: Maybe; label: string | null; colour: Colour }[];
}

export interface HeatFigure extends XYFigure {
  type: 'heat';
  xs: number[];
  ys: number[];
  values: Maybe[];
  scale: { label: string; categories: { label: string; colour: Colour }[] | null };
  marks: { label: string; cells: number[]; hatched: boolean }[];
  details: { label: string; values: Maybe[] }[];
  rowNames: string[] | null;
}

export interface BarFigure {
  type: 'bar';
  bars: { label: string; value: Maybe; low: Maybe; high: Maybe; colour: Colour; group: string | null }[];
  valueLabel: string;
  categoryLabel: string;
}

/** A place is a value, or its logarithm on a log axis. */
export interface Scale { log: boolean; from: number; to: number; ticks: { place: number; text: string }[] }

export interface Theme {
  surface: string;
  grid: string;
  named: Record<Colour, string>;
  series: string[];
  ramp: string[];
  legend: LegendEntry[];
}

/** A piece of a series, in shares of the plot. */
export interface Stroke {
  series: number;
  kind: 'line' | 'dots' | 'band' | 'errorBar';
  size: number;
  points: number[];
  x: number[];
  y: number[];
}

export interface Drawing<Figure = LineFigure | HeatFigure | BarFigure> {
  figure: Figure;
  x: Scale;
  y: Scale;
  cells: { columns: number[][]; rows: number[][]; bar: Scale | null; shades: number[]; selected: Maybe };
  strokes: Stroke[];
  labels: { text: string; x: number; y: number; lean: number }[];
  light: Theme;
  dark: Theme;
  clickable: boolean;
  small: boolean;
}

export interface Box { left: number; top: number; width: number; height: number }
export interface LegendEntry { label: string; colour: string; style: Series['style'] | null; edge: string | null; hatch: Maybe; image?: string }

/** A series and a point, a column and a row, or 0 and a bar. */
export type Target = [number, number];
export type Rows = [string, string][];

export interface Surface {
  element: HTMLElement;
  width: number;
  height: number;
  theme: Theme;
  pixelRatio: number;
  /** Missing when drawing for a file or as a small picture. */
  actions?: { pick(target: Target): void; zoom(...ends: number[]): void };
}

/** A drawn chart. Positions are shares of its frame, the element of class chart-box, from the lower left corner. */
export interface Plot {
  destroy?(): void;
  /** Missing where ApexCharts follows the pointer itself. */
  targetAt?(x: number, y: number): Target | null;
  neighbour(target: Target | null, right: number, up: number): Target | null;
  describe(target: Target): { x: number[]; y: number[]; rows: Rows } | null;
}

export interface DotNet { invokeMethodAsync(method: string, ...values: number[]): Promise<void> }
