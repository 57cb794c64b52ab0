// The model of spiderrepro/team.py, by Gillespie's direct method.
// tests/report/test_live_team.py holds it to the exact mean and variance.

class SpiderTeam {
  constructor(n, d, r, random) {
    Object.assign(this, { n, d, r, random });
    // A lane holds substrate from its spider's `front` on.
    this.spiders = Array.from({ length: n }, () => ({ legs: [-2, 0], front: 0, inPeriod: true }));
    this.nextEvent = this.wait();
  }

  get sites() {
    return this.spiders.flatMap((spider) => spider.legs);
  }

  get position() {
    return this.spiders.reduce((sum, { legs }) => sum + legs[0] + legs[1], 0) / (2 * this.n) + 1;
  }

  get inBoundaryPeriod() {
    return this.spiders.some((spider) => spider.inPeriod);
  }

  rate(spider, leg) {
    return spider.legs[leg] >= spider.front ? this.r : 1;
  }

  totalRate() {
    return this.spiders.reduce((sum, spider) => sum + this.rate(spider, 0) + this.rate(spider, 1), 0);
  }

  wait() {
    return -Math.log(1 - this.random()) / this.totalRate();
  }

  leashAllows(site) {
    return this.spiders.every(({ legs }) => site - legs[0] <= this.d && legs[1] - site <= this.d);
  }

  unbind(spider, leg) {
    const { legs } = spider;
    if (legs[leg] >= spider.front) spider.front += 1;
    // The legs of a spider are one or two sites apart, and a move swaps the two.
    const newGap = 3 - (legs[1] - legs[0]);
    const otherSite = leg === 0 ? legs[1] - newGap : legs[0] + newGap;
    if (this.random() < 0.5 && this.leashAllows(otherSite)) legs[leg] = otherSite;
    if (legs[1] === spider.front) spider.inPeriod = true;
    if (legs[0] === spider.front - 4 && legs[1] === spider.front - 2) spider.inPeriod = false;
  }

  unbindSomeLeg() {
    let pick = this.random() * this.totalRate();
    for (const spider of this.spiders) {
      for (let leg = 0; leg < 2; leg++) {
        pick -= this.rate(spider, leg);
        if (pick < 0) return this.unbind(spider, leg);
      }
    }
  }

  advanceTo(time) {
    while (this.nextEvent <= time) {
      this.unbindSomeLeg();
      this.nextEvent += this.wait();
    }
  }
}

// Uniform numbers in [0, 1) from a seed, by Marsaglia's xorshift with 128 bits of state.
function seededRandom(seed) {
  let [x, y, z, w] = [Math.imul(seed + 1, 0x9e3779b9), 0x243f6a88, 0x13198a2e, 0x03707344];
  function next() {
    const t = x ^ (x << 11);
    x = y;
    y = z;
    z = w;
    w ^= (w >>> 19) ^ t ^ (t >>> 8);
    return (w >>> 0) / 2 ** 32;
  }
  for (let i = 0; i < 64; i++) next();
  return next;
}
