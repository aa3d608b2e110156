// Where the present query goes, and how long until its interval ends and that is drawn anew.

import { collectionPath, fetchJson } from "./api.js";
import { byId, setText } from "./dom.js";

const TICK_MILLIS = 250;
const REFRESH_MILLIS = 5000;

let followed = null; // { collection, request }
let interval = null; // { end, length }, on the page's clock, which may differ from the broker's.
let refreshAt = Infinity;

export function followRoute(collection, request) {
  followed = { collection, request };
  refreshAt = 0;
}

async function refresh() {
  const asked = followed;
  refreshAt = performance.now() + REFRESH_MILLIS;
  const route = await fetchJson(`${collectionPath(asked.collection)}/route`, asked.request).catch(() => null);
  if (asked !== followed) {
    return;
  }
  byId("routing").hidden = !route;
  if (route) {
    const soonest = route.shards.reduce((a, b) => (b.changesInMillis < a.changesInMillis ? b : a));
    interval = { end: performance.now() + soonest.changesInMillis, length: soonest.intervalMillis };
    refreshAt = Math.min(refreshAt, interval.end);
    const nodes = [...new Set(route.shards.map((shard) => shard.node))].join(", ");
    const where = route.hot ? "is hot and goes to all replicas in turn" : `meets the warm cache of ${nodes}`;
    setText(byId("route"), `Until then this query ${where} (${route.mode} mode).`);
    countDown();
  }
}

function countDown() {
  const left = Math.max(0, interval.end - performance.now());
  const seconds = Math.ceil(left / 1000);
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  setText(byId("countdown"), `next interval in ${clock}`);
  byId("interval").value = left / interval.length;
}

setInterval(() => {
  if (!document.hidden && performance.now() >= refreshAt) {
    refresh();
  }
  if (interval) {
    countDown();
  }
}, TICK_MILLIS);
