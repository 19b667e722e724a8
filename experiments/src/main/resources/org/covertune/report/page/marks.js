// The uPlot options of each kind of series.

// Draws at most one marker a pixel, and small squares in a crowd: 100,000 arcs take seconds.
function scatter(shape) {
  return (u, index) => {
    const [xs, ys] = u.data[index];
    const { left, top, width, height } = u.bbox;
    const pixel = uPlot.pxRatio;
    const crowded = xs.length > 3000;
    const radius = (crowded ? 1 : xs.length > 300 ? 2 : 3) * pixel;
    const columns = Math.ceil(width / pixel) + 1;
    const taken = new Uint8Array(columns * (Math.ceil(height / pixel) + 1));
    const path = new Path2D();
    for (let i = 0; i < xs.length; i++) {
      const x = u.valToPos(xs[i], "x", true);
      const y = shape === "ticks" ? top + height : u.valToPos(ys[i], "y", true);
      if (!(x >= left - 1 && x <= left + width + 1 && y >= top - 1 && y <= top + height + 1)) continue;
      const cell = Math.round((y - top) / pixel) * columns + Math.round((x - left) / pixel);
      if (taken[cell]) continue;
      taken[cell] = 1;
      if (shape === "ticks") {
        path.rect(x - pixel, y - 10 * pixel, 2 * pixel, 10 * pixel);
      } else if (crowded) {
        path.rect(Math.round(x) - radius, Math.round(y) - radius, 2 * radius, 2 * radius);
      } else if (shape === "crosses") {
        for (const rise of [radius, -radius]) {
          path.moveTo(x - radius, y - rise);
          path.lineTo(x + radius, y + rise);
        }
      } else {
        const size = shape === "rings" ? 7 * pixel : radius;
        path.moveTo(x + size, y);
        path.arc(x, y, size, 0, 2 * Math.PI);
      }
    }
    const outlined = !crowded && (shape === "crosses" || shape === "rings");
    return outlined ? { stroke: path, fill: null } : { stroke: null, fill: path };
  };
}

function segments(u, index) {
  const [xs, ys] = u.data[index];
  const path = new Path2D();
  xs.forEach((x, i) => path[i % 2 ? "lineTo" : "moveTo"](u.valToPos(x, "x", true), u.valToPos(ys[i], "y", true)));
  return { stroke: path, fill: null };
}

function seriesOptions({ label, mark, tone }) {
  const stroke = () => color(tone);
  const fill = () => `${color(tone)}b0`;
  const byMark = {
    line: { paths: uPlot.paths.linear(), pxAlign: 0 },
    dashes: { paths: uPlot.paths.linear(), pxAlign: 0, dash: [5, 4], width: 1.5 },
    steps: { paths: uPlot.paths.stepped({ align: 1 }) },
    bars: { paths: uPlot.paths.bars({ size: [0.9] }), fill, width: 0 },
    crosses: { paths: scatter(mark), fill, width: 1.3 },
    segments: { paths: segments, width: 1 },
  };
  return {
    label,
    stroke,
    width: 2,
    points: { show: false },
    facets: [{ scale: "x" }, { scale: "y" }],
    ...(byMark[mark] ?? { paths: scatter(mark), fill }),
  };
}

function drawRules(u, rules, axes) {
  const { ctx, bbox } = u;
  const pixel = uPlot.pxRatio;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.font = FONT.replace("12", 12 * pixel);
  ctx.textBaseline = "middle";
  ctx.lineJoin = "round";
  for (const { label, tone, axis, at } of rules) {
    const position = u.valToPos(axes[axis].plot(at), axis, true);
    ctx.strokeStyle = ctx.fillStyle = color(tone);
    ctx.lineWidth = 1.2 * pixel;
    ctx.setLineDash([5 * pixel, 4 * pixel]);
    ctx.beginPath();
    ctx.moveTo(...(axis === "x" ? [position, bbox.top] : [bbox.left, position]));
    ctx.lineTo(...(axis === "x" ? [position, bbox.top + bbox.height] : [bbox.left + bbox.width, position]));
    ctx.stroke();
    // The label goes on the side of the line that has more room.
    const middle = axis === "x" ? bbox.left + bbox.width / 2 : bbox.top + bbox.height / 2;
    const side = position > middle ? -1 : 1;
    ctx.textAlign = axis === "x" && side < 0 ? "right" : "left";
    const where =
      axis === "x"
        ? [position + 5 * pixel * side, bbox.top + 8 * pixel]
        : [bbox.left + 5 * pixel, position + 10 * pixel * side];
    ctx.setLineDash([]);
    ctx.lineWidth = 4 * pixel;
    ctx.strokeStyle = color("card");
    ctx.strokeText(label, ...where);
    ctx.fillText(label, ...where);
  }
  ctx.restore();
}
