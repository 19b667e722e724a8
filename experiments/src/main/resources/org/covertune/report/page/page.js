// Reads the page's data and draws it. Each figure keeps its uPlot as `figure.plot`.

const page = JSON.parse(document.getElementById("data").textContent);
const figures = [...document.querySelectorAll("[data-chart]")];

function column(index) {
  const text = atob(page.columns[index]);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

// Folded charts wait until they are opened.
function drawOpenCharts() {
  for (const figure of figures) {
    if (!figure.plot && !figure.closest("details:not([open])")) {
      figure.plot = drawChart(figure.querySelector(".plot"), page.charts[figure.dataset.chart], column);
    }
  }
}

drawOpenCharts();
document.addEventListener("toggle", drawOpenCharts, true);
matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const figure of figures) figure.plot?.redraw();
});
if (page.replay) {
  startReplay(document.getElementById("replay"), column(page.replay.positions), page.replay.goal);
}
