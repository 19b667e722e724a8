// The mountain car on its hill, with a play button and a slider.

function startReplay(figure, positions, goal) {
  const STEPS_PER_SECOND = 30;
  const [LEFT, RIGHT] = [-1.2, 0.6];
  const part = (selector) => figure.querySelector(selector);
  const [slider, button] = [part("input"), part("button")];
  const last = positions.length - 1;
  const point = (position) => [20 + ((position - LEFT) / (RIGHT - LEFT)) * 680, 141 - 90 * Math.sin(3 * position)];
  const curve = (from, to) =>
    `M${Array.from({ length: 101 }, (_, i) => point(from + ((to - from) * i) / 100)).join("L")}`;

  function show(step) {
    const [x, y] = point(positions[step]);
    const [aheadX, aheadY] = point(positions[step] + 1e-3);
    const degrees = (Math.atan2(aheadY - y, aheadX - x) * 180) / Math.PI;
    part(".car").setAttribute("transform", `translate(${x} ${y}) rotate(${degrees})`);
    part(".trail").setAttribute("d", curve(...extent([positions.subarray(0, step + 1)])));
    part("output").textContent = `step ${step} of ${last}`;
    slider.value = step;
  }

  let timer = null;
  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function play() {
    if (slider.valueAsNumber === last) show(0);
    button.textContent = "Pause";
    const advance = () => (slider.valueAsNumber < last ? show(slider.valueAsNumber + 1) : pause());
    timer = setInterval(advance, 1000 / STEPS_PER_SECOND);
  }

  button.addEventListener("click", () => (timer === null ? play() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  slider.max = last;
  part(".hill").setAttribute("d", `${curve(LEFT, RIGHT)}V250H20Z`);
  part(".flag").setAttribute("transform", `translate(${point(goal)})`);
  show(last);
}
