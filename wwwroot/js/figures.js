// Reads out a figure's values under the pointer, or at the point reached with the arrow keys.
const states = new WeakMap();
const halfPercent = 0.005;
const columnSteps = { ArrowRight: 1, ArrowLeft: -1, Home: -Infinity, End: Infinity };
const rowSteps = { ArrowUp: 1, ArrowDown: -1 };

const plain = value => String(Number(value.toPrecision(3)));
const clamp = (index, values) => Math.max(0, Math.min(index, values.length - 1));
const shareOfAxis = (axis, value) => (value - axis.from) / (axis.to - axis.from);
const valueOnAxis = (axis, share) => axis.from + share * (axis.to - axis.from);

// Rounding must not turn a small risk into none, or a large one into a certainty.
function percentage(value) {
  if (value > 0 && value < halfPercent) return "<1%";
  if (value < 1 && value >= 1 - halfPercent) return ">99%";
  return `${Math.round(100 * value)}%`;
}

function nearestIndex(values, target) {
  let nearest = 0;
  for (const [index, value] of values.entries()) {
    if (Math.abs(value - target) < Math.abs(values[nearest] - target)) nearest = index;
  }
  return nearest;
}

function timesOf(data) {
  if (data.surface) return data.surface.times;
  const distinct = new Set(data.series.flatMap(series => series.times));
  return [...distinct].sort((a, b) => a - b);
}

// The figure's data, and the point that is read out: a column is a time, and a row is an age of a surface.
function stateOf(plot) {
  const source = plot.dataset.readout;
  if (states.get(plot)?.source !== source) {
    const data = JSON.parse(source);
    const row = data.surface ? nearestIndex(data.surface.ages, data.surface.markedAge ?? data.y.from) : 0;
    states.set(plot, { source, data, times: timesOf(data), column: 0, row });
  }
  return states.get(plot);
}

function formatValue(data, value) {
  if (data.percent) return percentage(value);
  return data.rows?.[value] ?? plain(value);
}

function describeSeries(data, series, time) {
  const index = series.times.indexOf(time);
  const format = values => formatValue(data, values[index]);
  const interval = series.lower ? ` (${format(series.lower)} to ${format(series.upper)})` : "";
  return `${series.label}: ${format(series.estimate)}${interval}.`;
}

function describe({ data, times, column, row }) {
  const time = times[column];
  const position = `${data.xLabel}: ${data.xPercent ? percentage(time) : plain(time)}.`;
  if (data.surface) {
    const { title, ages, estimate, reached } = data.surface;
    const value = formatValue(data, estimate[row][column]);
    const warning = time > reached[row] ? " This time is beyond the cohort's follow-up at this age." : "";
    return `${data.yLabel}: ${plain(ages[row])}. ${position} ${title}: ${value}.${warning}`;
  }

  const seriesAtTime = data.series.filter(series => series.times.includes(time));
  return [position, ...seriesAtTime.map(series => describeSeries(data, series, time))].join(" ");
}

function show(plot, state) {
  const { area, x, y, width, surface } = state.data;
  const scale = plot.clientWidth / width;
  const height = area.bottom - area.top;
  const left = area.left + shareOfAxis(x, state.times[state.column]) * (area.right - area.left);
  const top = surface ? area.bottom - shareOfAxis(y, surface.ages[state.row]) * height : area.top;
  plot.style.setProperty("--left", `${left * scale}px`);
  plot.style.setProperty("--top", `${top * scale}px`);
  plot.style.setProperty("--height", `${height * scale}px`);
  plot.dataset.pointing = surface ? "surface" : "line";
  plot.parentElement.querySelector(".readout").textContent = describe(state);
}

function hide(plot) {
  delete plot.dataset.pointing;
  plot.parentElement.querySelector(".readout").textContent = "";
}

function followPointer(plot, event) {
  const state = stateOf(plot);
  const { area, x, y, width, surface } = state.data;
  const box = plot.getBoundingClientRect();
  const left = ((event.clientX - box.left) * width) / box.width;
  const top = ((event.clientY - box.top) * width) / box.width;
  const time = valueOnAxis(x, (left - area.left) / (area.right - area.left));
  const age = valueOnAxis(y, (area.bottom - top) / (area.bottom - area.top));
  state.column = nearestIndex(state.times, time);
  state.row = surface ? nearestIndex(surface.ages, age) : 0;
  if (state.times.length > 0) show(plot, state);
}

function followKey(plot, event) {
  if (event.key === "Escape") hide(plot);
  const state = stateOf(plot);
  const ages = state.data.surface?.ages;
  const columnStep = columnSteps[event.key] ?? 0;
  const rowStep = ages ? (rowSteps[event.key] ?? 0) : 0;
  const moves = columnStep !== 0 || rowStep !== 0;
  if (!moves || state.times.length === 0) return;

  event.preventDefault();
  state.column = clamp(state.column + columnStep, state.times);
  state.row = ages ? clamp(state.row + rowStep, ages) : 0;
  show(plot, state);
}

// After a touch the values stay, because a finger leaves the screen before they are read.
function leave(plot, event) {
  if (event.pointerType !== "touch" && !plot.contains(event.relatedTarget)) hide(plot);
}

function listenOnPlots(type, handle) {
  document.addEventListener(type, event => {
    const plot = event.target.closest?.(".plot");
    if (plot) handle(plot, event);
  });
}

listenOnPlots("pointermove", followPointer);
listenOnPlots("pointerdown", followPointer);
listenOnPlots("keydown", followKey);
listenOnPlots("pointerout", leave);
listenOnPlots("focusout", hide);

// A value read from the previous patient's figure must not stay beside the new one.
const redrawnFigures = new MutationObserver(changes => changes.forEach(change => hide(change.target)));
redrawnFigures.observe(document.body, { subtree: true, attributeFilter: ["data-readout"] });
