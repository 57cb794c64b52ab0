// Runs the live team of _live_team.qmd: its controls, its clock, and when it may move.

(function () {
  const RATES = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1];
  const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10000];
  const MOST_POINTS = 1200;
  const TIME_OF_STILL = 10000;
  const RUNS_IN_A_MEAN = 100;
  const MILLISECONDS_FOR_MEANS = 8;

  const panel = document.querySelector(".live-team");
  const canvas = panel.querySelector("canvas");
  const control = (name) => panel.querySelector(`[name=${name}]`);
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  // Every visit shows other runs, so none is picked.
  let seed = Math.floor(1e9 * Math.random());
  let [playing, inView, frame, lastFrameAt] = [false, false, null, null];
  let team, lone, time, pointSpacing, pendingMeans;

  function settings() {
    const [n, d, r, speed] = ["n", "d", "r", "speed"].map((name) => Number(control(name).value));
    return { n, d, r: RATES[r], speed: SPEEDS[speed] };
  }

  function showSettings() {
    for (const [name, value] of Object.entries(settings())) {
      control(name).setAttribute("aria-valuetext", value);
      control(name).parentNode.querySelector("b").textContent = value.toLocaleString("en");
    }
  }

  function walker(name, n, d, r) {
    const newRun = () => new SpiderTeam(n, d, r, seededRandom(seed++));
    return {
      name,
      colour: TeamDrawing.SIZES[n - 1],
      model: newRun(),
      camera: 0,
      path: [{ t: 0, x: 0, atBoundary: true }],
      // Runs that are not shown, and their mean position at the times of `path`.
      others: Array.from({ length: RUNS_IN_A_MEAN }, newRun),
      means: [0],
    };
  }

  function reset() {
    const { n, d, r } = settings();
    team = walker(`team of ${n}`, n, d, r);
    lone = walker("lone spider", 1, d, r);
    [time, pointSpacing] = [0, 0.5];
    // Someone who wants no motion gets the outcome of a run in its place.
    if (reducedMotion.matches && !playing) advance(TIME_OF_STILL, 1);
    draw();
    finishMeans();
  }

  function addPoint(t) {
    for (const { model, path } of [team, lone]) {
      model.advanceTo(t);
      path.push({ t, x: model.position, atBoundary: model.inBoundaryPeriod });
    }
    if (team.path.length > MOST_POINTS) {
      const isEven = (_, i) => i % 2 === 0;
      for (const each of [team, lone]) {
        [each.path, each.means] = [each.path.filter(isEven), each.means.filter(isEven)];
      }
      pointSpacing *= 2;
    }
  }

  // While the team plays, each point gets its means at once. If a slow device runs out of time for
  // them, the clock stops at that point.
  function advance(duration, cameraPull) {
    const deadline = performance.now() + MILLISECONDS_FOR_MEANS;
    time += duration;
    for (let t; (t = team.path.at(-1).t + pointSpacing) <= time; ) {
      addPoint(t);
      if (playing) {
        while (meansAreBehind()) addMeans();
        if (performance.now() >= deadline) time = t;
      }
    }
    for (const each of [team, lone]) {
      each.model.advanceTo(time);
      const lag = (1 - cameraPull) * (each.model.position - 1 - each.camera);
      each.camera = each.model.position - 1 - Math.max(-5, Math.min(5, lag));
    }
  }

  const meansAreBehind = () => team.means.length < team.path.length;

  function addMeans() {
    for (const { others, path, means } of [team, lone]) {
      for (const run of others) run.advanceTo(path[means.length].t);
      means.push(others.reduce((sum, run) => sum + run.position, 0) / others.length);
    }
  }

  // The means of a still picture take too long for one go.
  function extendMeans() {
    const deadline = performance.now() + MILLISECONDS_FOR_MEANS;
    while (meansAreBehind() && performance.now() < deadline) addMeans();
  }

  // While nothing moves, they are finished in the background and drawn at once.
  function finishMeans() {
    clearTimeout(pendingMeans);
    if (playing) return;
    extendMeans();
    if (meansAreBehind()) pendingMeans = setTimeout(finishMeans);
    else draw();
  }

  function draw() {
    // The graph reaches only as far as the means have got.
    const points = team.means.length;
    const shown = [team, lone].map((each) => ({ ...each, path: each.path.slice(0, points) }));
    const end = meansAreBehind() ? team.path[points - 1].t : time;
    if (canvas.clientWidth > 0) new TeamDrawing(canvas).all(...shown, end);
    const [x, alone] = [team, lone].map(({ model }) => model.position.toFixed(1));
    panel.querySelector(".readout").textContent =
      `t = ${Math.round(time).toLocaleString("en")}: team at ${x}, lone spider at ${alone}`;
  }

  function nextFrame(now) {
    // A tab that was hidden does not catch up.
    const seconds = Math.min((now - (lastFrameAt ?? now)) / 1000, 0.1);
    lastFrameAt = now;
    if (meansAreBehind()) extendMeans();
    else advance(seconds * settings().speed, seconds);
    draw();
    frame = requestAnimationFrame(nextFrame);
  }

  function play(wanted) {
    playing = wanted;
    control("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(frame);
    lastFrameAt = null;
    if (playing && inView) frame = requestAnimationFrame(nextFrame);
    if (team) finishMeans();
  }

  // The sliders have autocomplete="off", or Back would move them without an event.
  panel.addEventListener("input", (event) => {
    showSettings();
    if (event.target.name !== "speed") reset();
  });
  for (const button of panel.querySelectorAll(".to-try button")) {
    button.addEventListener("click", () => {
      const { n, d, r } = button.dataset;
      [control("n").value, control("d").value] = [n, d];
      control("r").value = RATES.indexOf(Number(r));
      control("speed").value = control("speed").defaultValue;
      showSettings();
      play(true);
      reset();
      canvas.scrollIntoView({ block: "nearest" });
    });
  }
  control("play").addEventListener("click", () => play(!playing));
  control("reset").addEventListener("click", reset);
  reducedMotion.addEventListener("change", () => play(playing && !reducedMotion.matches));
  new ResizeObserver(draw).observe(panel);
  new IntersectionObserver((changes) => {
    inView = changes.at(-1).isIntersecting;
    play(playing);
  }).observe(canvas);

  panel.classList.add("running");
  showSettings();
  play(!reducedMotion.matches);
  reset();
})();
