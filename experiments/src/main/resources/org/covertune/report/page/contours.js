// Filled contours and hatched regions under a chart, interpolated from square grids.

const BANDS = 10;

const channels = (name) => [1, 3, 5].map((i) => parseInt(color(name).slice(i, i + 2), 16));

function interpolate(grid, side, column, row) {
  const i = Math.max(0, Math.min(side - 2, Math.floor(column)));
  const j = Math.max(0, Math.min(side - 2, Math.floor(row)));
  const [s, t, at] = [column - i, row - j, j * side + i];
  const below = grid[at] * (1 - s) + grid[at + 1] * s;
  return below * (1 - t) + (grid[at + side] * (1 - s) + grid[at + side + 1] * s) * t;
}

function drawContours(u, grid, regions, axes) {
  const side = Math.sqrt(grid.length);
  // Bands of equal area show the shape near the optimum, which equal steps of value would flatten.
  const sorted = grid.toSorted();
  const levels = Array.from({ length: BANDS - 1 }, (_, i) => sorted[Math.floor(((i + 1) * grid.length) / BANDS)]);
  const width = Math.round(u.bbox.width / uPlot.pxRatio);
  const height = Math.round(u.bbox.height / uPlot.pxRatio);
  const gridPositions = (scale, count) => {
    const [low, high] = axes[scale].spec.span.map((value) => axes[scale].plot(value));
    return Float64Array.from({ length: count }, (_, i) => ((u.posToVal(i + 0.5, scale) - low) / (high - low)) * (side - 1));
  };
  const [columns, rows] = [gridPositions("x", width), gridPositions("y", height)];
  const image = new ImageData(width, height);
  const bands = new Uint8Array(width * height);
  const blue = channels("blue");
  const tones = regions.map((region) => channels(region.tone));
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const value = interpolate(grid, side, columns[x], rows[y]);
      let band = 0;
      while (value > levels[band]) band++;
      bands[at] = band;
      if (Math.min(columns[x], rows[y]) < 0 || Math.max(columns[x], rows[y]) > side - 1) continue;
      const edge = (x > 0 && bands[at - 1] !== band) || (y > 0 && bands[at - width] !== band);
      const region = regions.findIndex((it) => interpolate(it.grid, side, columns[x], rows[y]) > 0);
      const hatched = region >= 0 && (region % 2 ? x - y : x + y) % 7 === 0;
      image.data.set(hatched ? tones[region] : blue, 4 * at);
      image.data[4 * at + 3] = hatched ? 150 : (edge ? 80 : 0) + (band * 100) / BANDS;
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  u.ctx.drawImage(canvas, u.bbox.left, u.bbox.top, u.bbox.width, u.bbox.height);
}

function contourKey(label, grid, regions) {
  const [low, high] = extent([grid]).map((value) => formatNumber(value, 4));
  const entries = regions.map((region, i) => {
    const swatch = element("i", `hatch ${region.tone}`);
    swatch.style.setProperty("--angle", i % 2 ? "45deg" : "135deg");
    return element("span", "", swatch, region.label);
  });
  return element("div", "key", element("span", "", `${label}: ${low}`, element("i", "ramp"), high), ...entries);
}
