// Shows one window of time in all the dispatch charts. A long window is drawn as means, so that a year of short steps
// is quick and legible; zooming in brings back every step.
"use strict";

const MOST_POINTS = 800;
const MEAN_HOURS = [1, 3, 6, 24, 168];
const MS_PER_HOUR = 3600e3;

// Turns steps into places on the x axis and back. The site's clock is handled as UTC, so that the reader's own time
// zone changes nothing. Without dates, the days of 1970 give the days' numbers; past a year the axis is plain numbers.
function timeScale({ steps, stepHours, startMs, hasYear }) {
  const dayOf = (step) => 1 + (step * stepHours) / 24;
  const numbered = (first, end) => {
    const [from, to] = [first, end - 1].map((step) => Math.floor(dayOf(step) + 1e-9));
    return from === to ? `Day ${from}` : `Days ${from} to ${to}`;
  };
  if (startMs === null && dayOf(steps) > 365) {
    const axis = { tickprefix: "Day ", hoverformat: ".2~f" };
    return { place: dayOf, step: (x) => ((x - 1) * 24) / stepHours, axis, span: numbered };
  }
  const date = (step) => new Date(Math.round((startMs ?? 0) + step * stepHours * MS_PER_HOUR));
  const dates = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: hasYear ? "numeric" : undefined, timeZone: "UTC" });
  const [day, month] = startMs === null ? ["Day %-j", "Day %-j"] : ["%-d %b", hasYear ? "%b %Y" : "%b"];
  const tickformatstops = [
    { dtickrange: [null, 23 * MS_PER_HOUR], value: `%H:%M\n${day}` },
    { dtickrange: [23 * MS_PER_HOUR, 27 * 24 * MS_PER_HOUR], value: day },
    { dtickrange: [27 * 24 * MS_PER_HOUR, null], value: month },
  ];
  // Plotly leaves out the parts of a time that are zero.
  const parse = (x) => Date.parse(`${x.slice(0, 10)}T${x.slice(11, 16).padEnd(2, "0").padEnd(5, ":00")}Z`);
  return {
    place: (step) => date(step).toISOString().slice(0, 19),
    step: (x) => (parse(x) - (startMs ?? 0)) / MS_PER_HOUR / stepHours,
    axis: { type: "date", tickformatstops, hoverformat: `${day}, %H:%M` },
    span: startMs === null ? numbered : (first, end) => dates.formatRange(date(first), date(end - 1)),
  };
}

function stepsPerMean(count, stepHours) {
  const choices = [1, ...MEAN_HOURS.map((hours) => Math.round(hours / stepHours))];
  return choices.find((steps) => count / steps <= MOST_POINTS) ?? choices.at(-1);
}

function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function startDispatch(section) {
  const time = JSON.parse(section.querySelector("#time-axis").textContent);
  const scale = timeScale(time);
  const charts = [...section.querySelectorAll(".in-time")].map(readChart);
  const slider = section.querySelector("input");
  const buttons = [...section.querySelectorAll("button")];
  const stepsOf = (button) => Math.round(button.dataset.hours / time.stepHours);
  const hasMouse = !matchMedia("(pointer: coarse)").matches;
  let first, count;

  function cut(trace, starts, size) {
    const means = starts.map((start) => mean(trace.y.subarray(start, start + size)));
    const ends = starts.map((start) => Math.min(start + size, time.steps));
    // A flow holds from the start of its step. A state belongs to the end, and the horizon is a cycle.
    if (trace.stackgroup) return { ...trace, x: [...starts, ends.at(-1)].map(scale.place), y: [...means, means.at(-1)] };
    return { ...trace, x: [starts[0], ...ends].map(scale.place), y: [size > 1 ? means[0] : trace.y.at(starts[0] - 1), ...means] };
  }

  function show(wantedFirst, wantedCount) {
    count = Math.min(Math.max(Math.round(wantedCount), 2), time.steps);
    first = Math.min(Math.max(Math.round(wantedFirst), 0), time.steps - count);
    const size = stepsPerMean(count, time.stepHours);
    const starts = [];
    for (let start = first - (first % size); start < first + count; start += size) starts.push(start);
    for (const { plot, traces, layout } of charts) {
      const xaxis = { ...scale.axis, range: [first, first + count].map(scale.place), fixedrange: !hasMouse };
      const shown = traces.map((trace) => cut(trace, starts, size));
      draw(plot, shown, { ...layout, xaxis, dragmode: hasMouse && "zoom", margin: { l: 56, r: 20, t: 8, b: 34 } });
    }
    Object.assign(slider, { max: time.steps - count, value: first, disabled: count === time.steps });
    for (const button of buttons) button.setAttribute("aria-pressed", stepsOf(button) === count);
    const detail = size > 1 ? `means over ${Number((size * time.stepHours).toFixed(1))} h, which hide the peaks` : "every step";
    section.querySelector("output").textContent = `${scale.span(first, first + count)}: ${detail}`;
  }

  const startOfDay = (step) => Math.round((step * time.stepHours) / 24) * (24 / time.stepHours);
  show(time.first, time.count);
  for (const button of buttons) {
    button.addEventListener("click", () => show(startOfDay(first + (count - stepsOf(button)) / 2), stepsOf(button)));
  }
  slider.addEventListener("input", () => show(slider.valueAsNumber, count));
  for (const { plot } of charts) {
    plot.on("plotly_relayout", (change) => {
      if (!("xaxis.range[0]" in change || "xaxis.range[1]" in change)) return;
      const [from, to] = plot.layout.xaxis.range.map(scale.step);
      show(from, to - from);
    });
  }
}

document.querySelectorAll("#dispatch").forEach(startDispatch);
