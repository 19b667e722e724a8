// Axes: the map from values to plotted coordinates, ranges and tick labels.

const FONT = '12px system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';

const color = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

function formatNumber(value, digits = 6) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-4 && (size < 1e6 || digits > 6));
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

function extent(arrays) {
  let low = Infinity;
  let high = -Infinity;
  for (const values of arrays) {
    for (const value of values) {
      if (Number.isFinite(value)) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
  }
  return low <= high ? [low, high] : [0, 1];
}

class Axis {
  // `arrays` holds every value that the axis must be able to show.
  constructor(spec, arrays) {
    this.spec = spec;
    // uPlot finds no ticks for very large or very small numbers, so those are plotted in a unit.
    const size = Math.max(...(spec.focus ?? extent(arrays)).map(Math.abs));
    this.unit = size > 1e9 || (size > 1e-300 && size < 1e-6) ? 10 ** Math.floor(Math.log10(size)) : 1;
    const plotted = (values) => values.map((value) => this.plot(value));
    const [low, high] = extent((spec.span ? [spec.span] : arrays).map(plotted));
    this.full = this.pad(low, high);
    const focus = spec.focus && plotted(spec.focus);
    this.clips = Boolean(focus) && (low < focus[0] || high > focus[1]);
    this.focus = this.clips ? this.pad(Math.max(low, focus[0]), Math.min(high, focus[1])) : this.full;
    this.range = this.focus;
  }

  plot(value) {
    return this.spec.log ? Math.log10(value) : value / this.unit;
  }

  unplot(at) {
    return this.spec.log ? 10 ** at : at * this.unit;
  }

  pad(low, high) {
    if (this.spec.names) return [-0.5, this.spec.names.length - 0.5];
    if (this.spec.log) [low, high] = [Math.floor(low), Math.ceil(high)];
    const size = Math.max(Math.abs(low), Math.abs(high));
    const margin = high - low > 1e-12 * size ? (high - low) * (this.spec.span ? 0.02 : 0.04) : size * 0.1 || 1;
    return [low - margin, high + margin];
  }

  // `step` is the distance to the next value that the label must differ from.
  label(at, step) {
    if (this.spec.names) return this.spec.names[Math.round(at)] ?? "";
    const needed = this.spec.log ? 0 : Math.ceil(Math.log10(Math.abs(at / step))) + 1;
    return formatNumber(this.unplot(at), Math.min(16, Math.max(6, needed)));
  }

  options(scale) {
    const faint = { stroke: () => color("line"), width: 1 };
    const whole = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].flatMap((n) => [n, 2 * n, 5 * n]);
    const widthOf = (labels) => 7 * Math.max(2, ...labels.map((label) => label.length));
    const space = (u, index, min, max) =>
      scale === "y" ? 32 : 14 + widthOf(this.spec.names ?? [min, max].map((at) => this.rough(at, max - min)));
    return {
      scale,
      space,
      label: this.spec.label || null,
      labelSize: 18,
      font: FONT,
      labelFont: FONT,
      stroke: () => color("muted"),
      grid: { ...faint, show: !this.spec.span },
      ticks: { ...faint, size: 4 },
      size: (u, labels) => (scale === "x" ? 26 : 14 + widthOf(labels ?? [])),
      values: (u, ticks, index, room, step) => ticks.map((at) => this.label(at, step)),
      ...((this.spec.whole || this.spec.log) && { incrs: whole }),
    };
  }

  // A label about as long as those of the ticks near `at` will be.
  rough(at, span) {
    const step = 10 ** Math.floor(Math.log10(span / 10));
    return this.label(Math.round(at / step) * step, step).padEnd(4);
  }
}
