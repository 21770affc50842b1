// Fills the page. Text from the data is only ever appended as text, never parsed as markup.

const STATUS_MEANINGS = new Map([
  ["converged", "The tolerances were met."],
  ["not_converged", "The tolerances were not met; the best path found is given."],
  ["off_manifold", "An end is far from anything seen in training."],
  ["unreachable", "The ends lie in separate pieces of the data."],
  ["invalid", "An unknown id, or a point that is not finite."],
]);

const find = (selector) => document.querySelector(selector);
const formatCount = (count) => count.toLocaleString("en");

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const numberCell = (text) => element("td", { className: "number" }, text);

// A share that is not quite none or all never reads as 0% or 100%.
function formatShare(count, total) {
  const percent = (100 * count) / total;
  if (count > 0 && percent < 0.1) return "<0.1%";
  return count < total && percent > 99.9 ? ">99.9%" : `${percent.toFixed(1)}%`;
}

function showHeader(data, total) {
  document.title = `${data.title} \u2013 geodesic report`;
  find("#title").append(data.title);
  const parts = [`${formatCount(total)} ${total === 1 ? "pair" : "pairs"}`];
  if (total > 0) parts.push(`${formatShare(data.statusCounts.converged ?? 0, total)} converged`);
  if ("dimension" in data && data.latentDimension > 0) {
    parts.push(`a manifold of dimension ${formatNumber(data.dimension, 3)} in a space of ${data.latentDimension}`);
  }
  find("#summary").append(parts.join(" \u00b7 "));
  find("#advice").hidden = data.advice.length === 0;
  find("#advice ul").append(...data.advice.map((line) => element("li", {}, line)));
}

function showEvaluation({ evaluation, legend }) {
  find("#evaluation").hidden = !evaluation;
  if (!evaluation) return;
  find("#evaluation p").append(
    [`Scored on ${formatCount(evaluation.points)} labelled points, in percent, with standard errors.`, legend, ...evaluation.notes].join(" "));
  const row = ({ method, score, error }, choice) => {
    const bar = element("div", { className: method === choice ? "converged" : "" });
    bar.style.width = `${score}%`;
    return element(
      "tr", {},
      element("td", {}, method),
      element("td", { className: "share" }, bar),
      numberCell(`${score.toFixed(1)} \u00b1 ${error.toFixed(1)}`));
  };
  find("#evaluation .comparisons").append(...evaluation.comparisons.map(({ title, scores, choice, advice }) => element(
    "div", {},
    element("p", { className: "quiet" }, title),
    element("table", {}, element("tbody", {}, ...scores.map((score) => row(score, choice)))),
    element("p", {}, advice))));
}

// Labels with more values than this are measurements, and those with more than the second get no key.
const MOST_COLOURS = 200;
const MOST_KEYS = 24;

function labelColours(labels) {
  const names = [...new Set(labels)].filter((name) => name !== "").sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  // Steps of the golden angle keep any few hues in a row far apart.
  const colour = (index) => `hsl(${(137.5 * index) % 360} 65% ${index % 2 ? 58 : 44}%)`;
  return new Map(names.length > MOST_COLOURS ? [] : names.map((name, index) => [name, colour(index)]));
}

function showView(data) {
  const colours = labelColours(data.labels);
  data.colours = data.labels.map((label) => colours.get(label));
  find("#labels").append(...[...(colours.size > MOST_KEYS ? [] : colours)].map(([name, colour]) => {
    const key = element("i", { className: "key dot" });
    key.style.background = colour;
    return element("span", {}, key, name);
  }));
  const view = new View(find("#view"), data);
  find("#zoom-in").onclick = () => view.magnify(1.4);
  find("#zoom-out").onclick = () => view.magnify(1 / 1.4);
  find("#reset").onclick = () => view.reset();
  const share = Math.round(100 * data.varianceShown);
  let axes = "";
  if (data.embedded) {
    axes = `, at the first three values of their vectors from geodesic embed. Points that the data connects well lie together, and a straight line looks bent. The lengths count all ${data.latentDimension} dimensions`;
  } else if (view.principal) {
    axes = `, on three principal axes that hold ${share}% of their variance. The lengths count all ${data.latentDimension} dimensions`;
  }
  const hint = view.flat ? "Drag to move." : "Drag to turn, with Shift to move.";
  find("#view-note").append(`${formatCount(data.points.length)} ${data.cloud}${axes}. ${hint}`);
  return view;
}

function showStrips(section, strips) {
  find(section).hidden = strips.length === 0;
  const frame = (png, index, all) => {
    const image = element("img", { alt: `frame ${index + 1} of ${all.length}` });
    // Small images are enlarged with sharp pixels; large ones are shrunk smoothly.
    image.onload = () => image.classList.toggle("coarse", image.naturalWidth <= 48);
    image.src = `data:image/png;base64,${png}`;
    return image;
  };
  find(`${section} .strips`).append(...strips.map(({ caption, rows }) => element(
    "figure", {},
    element("figcaption", {}, caption),
    ...rows.flatMap(({ label, frames, texts }) => [
      element("span", { className: "quiet" }, label),
      texts.length > 0
        ? element("ol", { className: "texts" }, ...texts.map((text) => element("li", { dir: "auto" }, text)))
        : element("div", { className: "frames" }, ...frames.map(frame)),
    ]))));
}

function showPairs({ pairs, metric }, view) {
  const units = metric === "euclidean"
    ? "Straight is the plain distance of the two ends. The geodesic, under the metric euclidean, is the length of the shortest way between them that stays on the data. Both are in the data's units."
    : `Geodesics are measured by the metric ${metric} and straight lines in latent units, so their lengths do not compare.`;
  find("#pairs-note").append(pairs.length === 0
    ? "None of the sampled pairs has a path."
    : `These are among the pairs that bend most. ${units} Point at a row, or click it, to single it out.`);
  let pinned = null;
  const rows = pairs.map((pair, index) => {
    const key = element("i", { className: "key" });
    key.style.color = pair.path.length > 0 ? pairColour(index) : "transparent";
    const row = element(
      "tr", { tabIndex: 0 },
      element("td", { className: "id", title: pair.source }, key, pair.source),
      element("td", { className: "id", title: pair.target }, pair.target),
      element("td", {}, pair.status),
      numberCell(formatNumber(pair.straight)),
      numberCell(formatNumber(pair.length)));
    row.onpointerenter = row.onfocus = () => view.choose(index);
    row.onpointerleave = row.onblur = () => view.choose(pinned);
    row.onclick = () => {
      pinned = pinned === index ? null : index;
      rows.forEach((other, i) => other.classList.toggle("chosen", i === pinned));
      view.choose(pinned);
    };
    return row;
  });
  find("#pairs tbody").append(...rows);
}

function showStatuses(counts, total) {
  const present = Object.entries(counts).filter(([, count]) => count > 0);
  for (const [status, count] of present.sort((a, b) => b[1] - a[1])) {
    const bar = element("div", { className: STATUS_MEANINGS.has(status) ? status : "" });
    bar.style.width = `${(100 * count) / total}%`;
    find("#statuses tbody").append(element(
      "tr", { title: STATUS_MEANINGS.get(status) ?? "" },
      element("td", { className: "id" }, status),
      element("td", { className: "share" }, bar),
      numberCell(formatCount(count)),
      numberCell(formatShare(count, total))));
  }
}

function showFailures(failures) {
  find("#failures").hidden = failures.length === 0;
  find("#failures").append(...failures.map(({ source, target, status, message }) =>
    element("li", {}, `From ${source} to ${target} is ${status}: ${message}`)));
}

function showCharts({ residuals, losses, spectrum, dimension }) {
  const show = (selector, hasData, draw) => {
    const svg = find(selector);
    if (hasData) draw(svg);
    else svg.parentNode.hidden = true;
  };
  show("#residuals", residuals.length > 0, (svg) => {
    drawResiduals(svg, residuals);
    const at = (share) => formatNumber(residuals[Math.round(share * (residuals.length - 1))], 2);
    find("#residuals-note").append(
      `How far ${formatCount(residuals.length)} paths stray from the manifold: median ${at(0.5)}, largest ${at(1)}.`);
  });
  show("#losses", losses.some((loss) => "training" in loss || "heldOut" in loss), (svg) => drawLosses(svg, losses));
  show("#spectrum", spectrum.length > 0, (svg) => {
    drawSpectrum(svg, spectrum, dimension);
    find("#spectrum-note").append(
      `Estimated dimension: ${formatNumber(dimension, 3)}. Directions near 1 lie along the manifold, those near 0 across it.`);
  });
}

function showSettings(settings) {
  find("#settings").hidden = settings.length === 0;
  find("#settings dl").append(...settings.map(({ name, value }) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value))));
}

function showReport(data) {
  const total = Object.values(data.statusCounts).reduce((sum, count) => sum + count, 0);
  showHeader(data, total);
  showEvaluation(data);
  showStrips("#strips", data.strips);
  showStrips("#neighbours", data.neighbours);
  showPairs(data, showView(data));
  showStatuses(data.statusCounts, total);
  showFailures(data.failures);
  showCharts(data);
  showSettings(data.settings);
}

showReport(JSON.parse(find("#data").textContent));
