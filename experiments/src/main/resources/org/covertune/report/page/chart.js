// Turns a chart's description into a uPlot. Labels reach the page only as text nodes.

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

function showNearestPoint(u, tip, series, axes) {
  const { left, top } = u.cursor;
  let nearest = null;
  let least = 20 ** 2;
  for (let s = 1; s < u.data.length && left >= 0; s++) {
    if (!u.series[s].show) continue;
    const [xs, ys] = u.data[s];
    const onAxis = series[s - 1].mark === "ticks";
    for (let i = 0; i < xs.length; i++) {
      const y = onAxis ? u.over.clientHeight : u.valToPos(ys[i], "y");
      const distance = (u.valToPos(xs[i], "x") - left) ** 2 + (y - top) ** 2;
      if (distance <= least) {
        least = distance;
        nearest = [s, onAxis ? [xs[i]] : [xs[i], ys[i]]];
      }
    }
  }
  tip.hidden = !nearest;
  if (!nearest) return;
  const [s, point] = nearest;
  const labels = point.map((at, i) => {
    const { min, max } = u.scales["xy"[i]];
    return axes["xy"[i]].label(at, (max - min) / 1000);
  });
  tip.textContent = `${u.series[s].label}: ${labels.join(", ")}`;
  const shift = (at, size) => (at > size / 2 ? "calc(-100% - 8px)" : "8px");
  tip.style.translate = `${shift(left, u.over.clientWidth)} ${shift(top, u.over.clientHeight)}`;
  tip.style.left = `${left}px`;
  tip.style.top = `${top}px`;
}

function rangeSwitch(u, axis) {
  const box = Object.assign(document.createElement("input"), { type: "checkbox" });
  box.addEventListener("change", () => {
    axis.range = box.checked ? axis.full : axis.focus;
    u.setData(u.data);
  });
  return element("label", "", box, " Include the values that are off this scale");
}

function drawChart(target, spec, column) {
  const series = spec.series.map((it) => ({ ...it, x: column(it.x), y: column(it.y) }));
  const axes = {};
  for (const name of ["x", "y"]) {
    const rules = spec.rules.filter((rule) => rule.axis === name).map((rule) => rule.at);
    const measured = series.filter((it) => name === "x" || it.mark !== "ticks").map((it) => it[name]);
    axes[name] = new Axis(spec[name], [rules, ...measured]);
  }
  const data = series.map(({ x, y }) => {
    const drawable = (_, i) => !spec.y.log || y[i] > 0;
    return [x.filter(drawable).map((v) => axes.x.plot(v)), y.filter(drawable).map((v) => axes.y.plot(v))];
  });
  const grid = spec.contours && column(spec.contours.grid);
  const regions = spec.regions.map((it) => ({ ...it, grid: column(it.grid) }));
  const size = () => {
    const width = Math.max(200, target.clientWidth);
    return { width, height: grid ? Math.min(560, Math.round(0.9 * width)) : 240 };
  };
  const tip = Object.assign(element("div", "tip"), { hidden: true });
  const scale = (name) => ({ time: false, range: () => axes[name].range });
  const plot = new uPlot(
    {
      ...size(),
      mode: 2,
      padding: [8, 18, 0, 0],
      scales: { x: scale("x"), y: scale("y") },
      axes: [axes.x.options("x"), axes.y.options("y")],
      series: [{}, ...series.map(seriesOptions)],
      legend: { show: series.length > 1, live: false, markers: { width: 0, fill: () => null } },
      cursor: { x: false, y: false, points: { show: false }, dataIdx: () => null, drag: { x: true, y: true, dist: 8 } },
      hooks: {
        drawAxes: grid ? [(u) => drawContours(u, grid, regions, axes)] : [],
        draw: [(u) => drawRules(u, spec.rules, axes)],
        setCursor: [(u) => showNearestPoint(u, tip, series, axes)],
      },
    },
    [null, ...data],
    target,
  );
  plot.over.append(tip);
  plot.root.querySelectorAll(".u-series").forEach((row, i) => row.classList.add(series[i].mark, series[i].tone));
  if (grid) target.append(contourKey(spec.contours.label, grid, regions));
  if (axes.y.clips) target.append(rangeSwitch(plot, axes.y));
  new ResizeObserver(() => {
    // On the next frame, since a change of height here would notify this observer again.
    if (size().width !== plot.width) requestAnimationFrame(() => plot.setSize(size()));
  }).observe(target);
  return plot;
}
