// Charts of the broker's own metrics, from the same text that Prometheus reads.

import { byId, element, svgElement } from "./dom.js";

const WINDOW_SECONDS = 60;
const HEIGHT = 100;

const growth = (now, before, name) => Math.max(0, (now.get(name) ?? 0) - (before.get(name) ?? 0));
const rate = (name) => (now, before, seconds) => growth(now, before, name) / seconds;
const millis = (name) => (now) => now.get(name) * 1000;
const share = (hits, misses) => (now, before) =>
  (100 * growth(now, before, hits)) / (growth(now, before, hits) + growth(now, before, misses));

const CHARTS = [
  {
    title: "Rate",
    unit: "/s",
    series: {
      searches: rate("superstep_broker_search_seconds_count"),
      writes: rate("superstep_broker_documents_written_total"),
    },
  },
  {
    title: "Search latency",
    unit: " ms",
    series: {
      median: millis('superstep_broker_search_seconds{quantile="0.5"}'),
      p99: millis('superstep_broker_search_seconds{quantile="0.99"}'),
    },
  },
  {
    title: "Cache hit rate",
    unit: "%",
    top: 100,
    series: {
      results: share("superstep_broker_shards_cached_total", "superstep_broker_shards_solved_total"),
      documents: share("superstep_document_cache_hits_total", "superstep_document_cache_misses_total"),
    },
  },
];

let samples = []; // { second, values }, oldest first

export function addSample(prometheusText) {
  const second = performance.now() / 1000;
  const lines = prometheusText.split("\n").filter((line) => line && !line.startsWith("#"));
  const values = new Map(
    lines.map((line) => {
      const space = line.lastIndexOf(" ");
      return [line.slice(0, space), Number(line.slice(space + 1))];
    }),
  );
  samples = [...samples.filter((each) => second - each.second <= WINDOW_SECONDS), { second, values }];
  byId("charts").replaceChildren(...CHARTS.map((chart) => drawChart(chart, second)));
}

function drawChart({ title, unit, top, series }, now) {
  const lines = Object.entries(series).map(([name, measure]) => ({ name, points: pointsOf(measure, now) }));
  const highest = top ?? Math.max(1, ...lines.flatMap(({ points }) => points.map(([, value]) => value)));
  const legend = lines.map(({ name, points }, i) => {
    const latest = points.at(-1)?.[1].toLocaleString("en", { maximumSignificantDigits: 3 });
    const value = element("output", { class: `series-${i}`, "aria-live": "off" }, latest ? latest + unit : "–");
    return element("span", {}, `${name} `, value);
  });
  const plot = svgElement(
    "svg",
    { viewBox: `0 0 ${WINDOW_SECONDS} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": "true" },
    lines.flatMap(({ points }, i) => (points.length > 0 ? drawLine(points, highest, i) : [])),
  );
  const caption = element("figcaption", {}, element("span", { class: "title" }, title), legend);
  return element("figure", {}, caption, plot);
}

/** [x, value] for each sample that has one: a hit rate, say, has none while nothing is asked. */
function pointsOf(measure, now) {
  return samples
    .slice(1)
    .map(({ second, values }, i) => [
      WINDOW_SECONDS - (now - second),
      measure(values, samples[i].values, second - samples[i].second),
    ])
    .filter(([, value]) => Number.isFinite(value));
}

function drawLine(points, highest, index) {
  const y = (value) => HEIGHT - 2 - (value / highest) * (HEIGHT - 8);
  const path = `M${points.map(([x, value]) => `${x},${y(value)}`).join("L")}`;
  return svgElement(
    "g",
    { class: `series-${index}` },
    svgElement("path", { class: "area", d: `${path}V${HEIGHT}H${points[0][0]}Z` }),
    svgElement("path", { class: "stroke", d: `${path}h0` }),
  );
}
