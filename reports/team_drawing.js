// Draws the walkers of live_team.js: their lanes, and their positions against time.

class TeamDrawing {
  static INK = "#1d2125";
  static MUTED = "#565f68";
  // These are the colours of spiderrepro/replication/style.py.
  static PALE = "#b4bcc4";
  static SUBSTRATE = "#e69f00";
  static SIZES = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#8a8a00"];

  constructor(canvas) {
    const scale = window.devicePixelRatio;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    canvas.width = Math.round(scale * this.width);
    canvas.height = Math.round(scale * this.height);
    this.pen = canvas.getContext("2d");
    this.pen.scale(scale, scale);
    this.pen.font = "12px system-ui, sans-serif";
    this.pen.lineJoin = "round";
  }

  line(points, colour, width = 1) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width }).beginPath();
    for (const [x, y] of points) this.pen.lineTo(x, y);
    this.pen.stroke();
  }

  dot(x, y, radius, colour) {
    Object.assign(this.pen, { fillStyle: colour }).beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fill();
  }

  box(x, y, width, height, colour) {
    Object.assign(this.pen, { fillStyle: colour }).fillRect(x, y, width, height);
  }

  text(words, x, y, colour = TeamDrawing.MUTED, textAlign = "left") {
    Object.assign(this.pen, { fillStyle: colour, textAlign }).fillText(words, x, y);
  }

  all(team, lone, time) {
    const laneHeight = Math.min(32, 110 / team.model.n);
    const loneTop = laneHeight * team.model.n + 46;
    this.lanes(team, 0, laneHeight);
    this.lanes(lone, loneTop, laneHeight);
    this.paths([team, lone], time, loneTop + laneHeight + 64);
  }

  lanes({ model, name, colour, camera }, top, laneHeight) {
    const { INK, MUTED, PALE, SUBSTRATE } = TeamDrawing;
    const spacing = Math.min(20, this.width / (model.d + 14));
    const xOf = (site) => this.width / 2 + spacing * (site - camera);
    const yOf = (lane) => top + 16 + laneHeight * (lane + 1);
    const reach = Math.ceil(this.width / spacing / 2) + 1;
    const bottom = yOf(model.n - 1);

    this.dot(5, top + 8, 5, colour);
    this.text(name, 14, top + 12, INK);
    const period = model.inBoundaryPeriod ? "boundary period" : "diffusive period";
    this.text(period, this.width, top + 12, model.inBoundaryPeriod ? INK : MUTED, "right");
    const bodies = model.spiders.map(({ legs }, lane) => [
      xOf((legs[0] + legs[1]) / 2),
      yOf(lane) - 0.55 * laneHeight,
    ]);
    if (model.n > 1) {
      const hindmost = Math.min(...model.sites);
      this.box(xOf(hindmost), top + 18, spacing * model.d, bottom - top - 12, `${colour}24`);
      // The label keeps clear of the texts to its left and right.
      const middle = Math.max(100, Math.min(xOf(hindmost + model.d / 2), this.width - 125));
      this.text("leash", middle, top + 12, MUTED, "center");
      this.line(bodies, INK);
    }
    for (let site = Math.round(camera) - reach; site <= camera + reach; site++) {
      if (site % 10 === 0) this.text(site, xOf(site), bottom + 19, MUTED, "center");
      model.spiders.forEach(({ front }, lane) => {
        if (site >= front) this.dot(xOf(site), yOf(lane), 4.5, SUBSTRATE);
        else this.dot(xOf(site), yOf(lane), 2, PALE);
      });
    }
    model.spiders.forEach(({ legs }, lane) => {
      this.line([[xOf(legs[0]), yOf(lane)], bodies[lane], [xOf(legs[1]), yOf(lane)]], colour, 2);
      this.dot(...bodies[lane], 5, colour);
      for (const site of legs) this.dot(xOf(site), yOf(lane), 2.7, INK);
    });
  }

  paths(walkers, time, top) {
    const { MUTED, PALE } = TeamDrawing;
    const [left, right, bottom] = [44, this.width - 2, this.height - 34];
    const positions = walkers.flatMap(({ path, means }) => [...path.map(({ x }) => x), ...means]);
    const least = 10 * Math.floor(Math.min(0, ...positions) / 10);
    const most = 10 * Math.ceil(Math.max(10, ...positions) / 10);
    const latest = Math.max(time, 200);
    const xOf = (t) => left + ((right - left) * t) / latest;
    const yOf = (x) => bottom - ((bottom - top) * (x - least)) / (most - least);

    this.line([[left, top], [left, bottom], [right, bottom]], PALE);
    for (const x of -least > most / 8 ? [least, 0, most] : [0, most]) this.text(x, left - 5, yOf(x) + 4, MUTED, "right");
    this.text(`position x: one run, and the mean of ${walkers[0].others.length}`, left + 6, top - 8);
    this.text("0", left, this.height - 3);
    this.text("time t", (left + right) / 2, this.height - 3, MUTED, "center");
    this.text(Math.round(latest).toLocaleString("en"), right, this.height - 3, MUTED, "right");
    for (const { path, means, colour } of walkers) {
      this.line(means.map((x, i) => [xOf(path[i].t), yOf(x)]), `${colour}55`, 9);
    }
    walkers.forEach(({ path, colour }, row) => {
      this.line(path.map(({ t, x }) => [xOf(t), yOf(x)]), colour, 1.5);
      for (let i = 1; i < path.length; i++) {
        const [from, to] = [xOf(path[i - 1].t), xOf(path[i].t)];
        if (path[i].atBoundary) this.box(from, bottom + 4 + 7 * row, to - from + 0.5, 5, colour);
      }
    });
  }
}
