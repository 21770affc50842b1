// The three small charts, as SVG.

const CHART = { width: 360, height: 200, left: 48, right: 334, top: 10, bottom: 164 };
const MOST_SPECTRUM_BARS = 64;

function formatNumber(value, digits = 4) {
  if (value === undefined) return "\u2013";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e7)
    ? value.toExponential(digits - 1).replace(/\.?0+e/, "e")
    : value.toLocaleString("en", { maximumSignificantDigits: digits });
}

// Round values in a range, about four of them, and at least `finest` apart.
function ticks(low, high, finest = 0) {
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(finest, power * [1, 2, 5, 10].find((factor) => factor * power >= rough));
  const values = [];
  for (let i = Math.ceil(low / step); i * step <= high + step / 1e6; i++) values.push(i * step);
  return values;
}

// An axis is { low, high, ticks }. With `log`, those are exponents of ten.
class Chart {
  constructor(svg, across, up, caption) {
    this.svg = svg;
    svg.setAttribute("viewBox", `0 0 ${CHART.width} ${CHART.height}`);
    const scale = (axis, from, to) => (value) => from + ((value - axis.low) / (axis.high - axis.low)) * (to - from);
    this.x = scale(across, CHART.left, CHART.right);
    this.y = scale(up, CHART.bottom, CHART.top);
    const label = (axis, value) => formatNumber(axis.log ? 10 ** value : value, 3);
    for (const value of up.ticks) {
      const y = this.y(value);
      this.add("line", { class: "grid", x1: CHART.left, x2: CHART.right, y1: y, y2: y });
      this.add("text", { x: CHART.left - 6, y: y + 4, "text-anchor": "end" }, label(up, value));
    }
    for (const value of across.ticks) {
      this.add("text", { x: this.x(value), y: CHART.bottom + 15, "text-anchor": "middle" }, label(across, value));
    }
    const middle = (CHART.left + CHART.right) / 2;
    this.add("text", { x: middle, y: CHART.height - 4, "text-anchor": "middle" }, caption);
  }

  add(tag, attributes, text = "") {
    const node = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return this.svg.appendChild(node);
  }

  bar(from, to, value, kind, tip) {
    const height = Math.max(1, CHART.bottom - this.y(value));
    const width = this.x(to) - this.x(from);
    const box = { x: this.x(from) + 0.07 * width, y: CHART.bottom - height, width: 0.86 * width, height };
    this.add("rect", { class: `bar ${kind}`, ...box }).append(this.add("title", {}, tip));
  }
}

// The residuals are sorted. They span orders of magnitude, so the axis is logarithmic, and the
// lowest bar takes whatever lies below it, zero included.
function drawResiduals(svg, residuals) {
  const bins = 24;
  const positive = residuals.filter((value) => value > 0);
  const high = Math.floor(Math.log10(positive[positive.length - 1] ?? 1)) + 1;
  const low = Math.max(high - 8, Math.floor(Math.log10(positive[0] ?? 1)));
  const width = (high - low) / bins;
  const counts = new Array(bins).fill(0);
  for (const value of residuals) {
    counts[value > 0 ? Math.max(0, Math.min(bins - 1, Math.floor((Math.log10(value) - low) / width))) : 0]++;
  }
  const most = Math.max(...counts);
  const chart = new Chart(
    svg,
    { low, high, log: true, ticks: ticks(low, high, 1) },
    { low: 0, high: most, ticks: ticks(0, most, 1) },
    "residual (log scale)");
  counts.forEach((count, bin) => {
    const to = low + (bin + 1) * width;
    if (count > 0) chart.bar(to - width, to, count, "", `${count} paths, up to ${formatNumber(10 ** to, 2)}`);
  });
}

function drawLosses(svg, losses) {
  const values = losses.flatMap((loss) => [loss.training, loss.heldOut]).filter(Number.isFinite);
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const log = least > 0 && most / least > 100;
  const height = log ? Math.log10 : (value) => value;
  const margin = 0.08 * (height(most) - height(least) || Math.abs(most) || 1);
  const [low, high] = [height(least) - margin, height(most) + margin];
  const steps = Math.max(1, losses[losses.length - 1].step);
  const chart = new Chart(
    svg,
    { low: 0, high: steps, ticks: ticks(0, steps, 1) },
    { low, high, log, ticks: ticks(low, high, log ? 1 : 0) },
    "step");
  for (const [field, kind] of [["training", "training"], ["heldOut", "held-out"]]) {
    const spots = losses
      .filter((loss) => field in loss)
      .map((loss) => [chart.x(loss.step), chart.y(height(loss[field]))]);
    chart.add("polyline", { class: kind, points: spots.join(" ") });
    spots.slice(-1).forEach(([cx, cy]) => chart.add("circle", { class: kind, cx, cy, r: 3 }));
  }
}

function drawSpectrum(svg, ascending, dimension = 0) {
  const values = [...ascending].reverse().slice(0, Math.max(MOST_SPECTRUM_BARS, Math.ceil(2 * dimension)));
  const cut = values.length < ascending.length ? ` (the first ${values.length} of ${ascending.length})` : "";
  const chart = new Chart(
    svg,
    { low: 0.5, high: values.length + 0.5, ticks: ticks(0.5, values.length + 0.5, 1).filter(Number.isInteger) },
    { low: 0, high: 1, ticks: [0, 0.25, 0.5, 0.75, 1] },
    `direction${cut}`);
  values.forEach((value, index) => {
    const kind = index < Math.round(dimension) ? "" : "across";
    chart.bar(index + 0.5, index + 1.5, Math.min(1, value), kind, formatNumber(value, 2));
  });
}
