// The stretch of time that the charts show, and its axis.

// The closest zoom shows about this share of the mean time between two instants.
const CLOSEST = 0.5;

class View {
  constructor(run) {
    this.whole = run.makespan || 1;
    this.shortest = (CLOSEST * this.whole) / run.instants.length;
    this.start = 0;
    this.length = this.whole;
    this.width = 1;
  }

  get end() {
    return this.start + this.length;
  }

  get zoomed() {
    return this.length < this.whole;
  }

  x(time) {
    return ((time - this.start) / this.length) * this.width;
  }

  timeAt(x) {
    return this.start + (x / this.width) * this.length;
  }

  shows(time) {
    return time >= this.start && time <= this.end;
  }

  moveTo(start) {
    this.start = clamp(start, 0, this.whole - this.length);
  }

  // `pivot` is the time that stays where it is.
  zoom(factor, pivot) {
    const share = (pivot - this.start) / this.length;
    this.length = clamp(this.length / factor, this.shortest, this.whole);
    this.moveTo(pivot - share * this.length);
  }

  ticks() {
    const gap = roundStep((this.length * 80) / this.width);
    const first = Math.ceil(this.start / gap);
    const count = Math.floor(this.end / gap) - first + 1;
    return { gap, times: Array.from({ length: Math.max(0, count) }, (_, index) => (first + index) * gap) };
  }
}

// The smallest of 1, 2, 5, 10, 20, ... and their decimal fractions that is at least `least`.
function roundStep(least) {
  const magnitude = 10 ** Math.floor(Math.log10(least));
  return magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= least) ?? 10);
}

function drawGrid(context, view, height, palette) {
  context.fillStyle = palette.colour("rule");
  for (const time of view.ticks().times) context.fillRect(Math.round(view.x(time)), 0, 1, height);
}

function drawAxis(view, palette, words) {
  const { context, width, height } = freshContext(byId("axis"));
  const { gap, times } = view.ticks();
  context.font = palette.font(11);
  context.fillStyle = palette.colour("muted");
  times.forEach((time, index) => {
    const digits = formatted(time, decimalsFor(gap, 1));
    const label = index === times.length - 1 ? words.withUnit(digits, "time") : digits;
    const size = context.measureText(label).width;
    context.fillText(label, clamp(view.x(time) - size / 2, 4, width - size - 2), height / 2);
  });
}
