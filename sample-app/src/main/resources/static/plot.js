// Stacked bars of hits and misses: one bar for each second of the last minute.
const SECONDS = 60;
const svg = document.getElementById('plot');
let bars = [];
let previous;

function rectangle(kind, x, bottom, height) {
  const shape = document.createElementNS(svg.namespaceURI, 'rect');
  const attributes = { class: kind, x, y: 100 - bottom - height, width: 0.8, height };
  Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, value));
  return shape;
}

function record(totals, second) {
  // Calls from before the page opened, or while its tab slept, belong to no one second.
  if (previous && second - previous.second <= 5) {
    if (bars.at(-1)?.second !== second) {
      bars.push({ second, hits: 0, misses: 0 });
    }
    // The counters start again when the sample does.
    bars.at(-1).hits += Math.max(0, totals.hits - previous.hits);
    bars.at(-1).misses += Math.max(0, totals.misses - previous.misses);
  }
  previous = { ...totals, second };
  bars = bars.filter((bar) => second - bar.second < SECONDS);
}

/** Takes the counters as they stand now, and redraws. */
export function plot(totals) {
  const now = Math.floor(performance.now() / 1000);
  record(totals, now);
  const top = Math.max(4, ...bars.map((bar) => bar.hits + bar.misses));
  svg.replaceChildren(...bars.flatMap((bar) => {
    const x = SECONDS - 1 - (now - bar.second);
    const misses = (100 * bar.misses) / top;
    return [rectangle('miss', x, 0, misses), rectangle('hit', x, misses, (100 * bar.hits) / top)];
  }));
  const sum = (figure) => bars.reduce((total, bar) => total + bar[figure], 0);
  svg.ariaLabel = `In the last minute, hits: ${sum('hits')}, misses: ${sum('misses')}`;
  document.getElementById('scale').textContent = top;
}
