// The picture of the data and the paths. Coordinates arrive in three dimensions, in the unit ball.

const PAIR_COLOURS = [
  "#2a6fdb", "#e07b1a", "#1c9463", "#d0433b", "#8e5bd6",
  "#0fa3b8", "#d6529c", "#9a8700", "#a0623a", "#5f9e1f",
];

function pairColour(index) {
  return PAIR_COLOURS[index % PAIR_COLOURS.length];
}

class View {
  constructor(canvas, data) {
    this.canvas = canvas;
    this.points = data.points;
    this.colours = data.colours;
    this.flat = data.latentDimension <= 2;
    this.principal = data.latentDimension > 3;
    // On a line all paths would hide each other, so each gets a lane above the data.
    const lane = (index) => (data.latentDimension === 1 ? (0.6 * (index + 1)) / data.pairs.length : 0);
    const inLane = (nodes, index) => nodes.map(([x, y, z]) => [x, y + lane(index), z]);
    this.paths = data.pairs.map((pair, index) => inLane(pair.path, index));
    this.lines = data.pairs.map((pair, index) => inLane(pair.line, index));
    this.chosen = null;
    this.listen();
    this.reset();
  }

  reset() {
    // Own axes are seen with the third one up; principal axes nearly face on to the first two.
    this.turn = this.flat || this.principal ? 0 : 0.5;
    this.tilt = this.flat ? 0 : this.principal ? 0.25 : 0.75;
    this.zoom = 1;
    this.shift = [0, 0];
    const placed = [...this.points, ...this.paths.flat()].map((point) => this.rotate(point));
    this.reach = [0, 1].map((axis) =>
      placed.reduce((most, point) => Math.max(most, Math.min(1.2, Math.abs(point[axis]))), 0.05));
    this.draw();
  }

  choose(index) {
    this.chosen = this.paths[index]?.length ? index : null;
    this.draw();
  }

  magnify(factor) {
    this.zoom *= factor;
    this.shift = this.shift.map((pixels) => pixels * factor);
    this.draw();
  }

  drag(dx, dy, moving) {
    if (this.flat || moving) {
      this.shift = [this.shift[0] + dx, this.shift[1] + dy];
    } else {
      this.turn += dx / 150;
      this.tilt -= dy / 150;
    }
    this.draw();
  }

  listen() {
    const canvas = this.canvas;
    let last = null;
    canvas.onpointerdown = (event) => {
      last = event;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!last) return;
      this.drag(event.clientX - last.clientX, event.clientY - last.clientY, event.shiftKey);
      last = event;
    };
    canvas.onpointerup = canvas.onpointercancel = () => (last = null);
    canvas.onkeydown = (event) => {
      const steps = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] };
      if (!steps[event.key]) return;
      event.preventDefault();
      this.drag(...steps[event.key], event.shiftKey);
    };
    new ResizeObserver(() => this.draw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.draw();
  }

  // Returns right, up, and towards the viewer.
  rotate([x, y, z]) {
    const right = x * Math.cos(this.turn) - y * Math.sin(this.turn);
    const back = x * Math.sin(this.turn) + y * Math.cos(this.turn);
    return [
      right,
      back * Math.cos(this.tilt) + z * Math.sin(this.tilt),
      z * Math.cos(this.tilt) - back * Math.sin(this.tilt),
    ];
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const scale = 0.46 * this.zoom * Math.min(width / this.reach[0], height / this.reach[1]);
    const place = (point) => {
      const [right, up, near] = this.rotate(point);
      return {
        x: width / 2 + this.shift[0] + scale * right,
        y: height / 2 + this.shift[1] - scale * up,
        near: this.flat ? 0.7 : Math.max(0, Math.min(1, 0.5 + 0.6 * near)),
      };
    };
    const plain = getComputedStyle(this.canvas).getPropertyValue("--data");
    for (const [index, point] of this.points.map(place).entries()) {
      pen.fillStyle = this.colours[index] ?? plain;
      pen.globalAlpha = (this.colours[index] ? 0.35 : 0.12) + 0.4 * point.near;
      disc(pen, point, (this.points.length < 1000 ? 1.8 : 1) + 0.7 * point.near);
    }
    this.paths.forEach((path, index) => {
      const faded = this.chosen !== null && this.chosen !== index;
      const line = this.lines[index].map(place);
      if (path.length > 0) drawPair(pen, path.map(place), line, pairColour(index), faded ? 0.1 : 1);
    });
  }
}

function drawPair(pen, nodes, line, colour, opacity) {
  const ends = [nodes[0], nodes[nodes.length - 1]];
  pen.strokeStyle = pen.fillStyle = colour;
  pen.lineCap = "round";
  pen.globalAlpha = 0.8 * opacity;
  pen.setLineDash([4, 5]);
  stroke(pen, line, 1.3);
  pen.setLineDash([]);
  pen.globalAlpha = opacity;
  for (let i = 1; i < nodes.length; i++) {
    stroke(pen, [nodes[i - 1], nodes[i]], 1.4 + 2.2 * nodes[i].near);
  }
  ends.forEach((end) => disc(pen, end, 3 + 2 * end.near));
}

function stroke(pen, nodes, width) {
  pen.lineWidth = width;
  pen.beginPath();
  nodes.forEach(({ x, y }) => pen.lineTo(x, y));
  pen.stroke();
}

function disc(pen, centre, radius) {
  pen.beginPath();
  pen.arc(centre.x, centre.y, radius, 0, 2 * Math.PI);
  pen.fill();
}
