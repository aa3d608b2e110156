// The map: a row for each shard, a column for each node.

import { byId, counted, element, setText } from "./dom.js";

let drawn = "";

export function drawHealth(health) {
  setText(byId("health"), health);
  byId("health").className = `pill ${health}`;
}

export function drawCluster({ health, nodes, collections }) {
  drawHealth(health);
  const state = JSON.stringify([nodes, collections]);
  if (state === drawn) {
    return;
  }
  drawn = state;
  const documents = collections.reduce((sum, collection) => sum + collection.documents, 0);
  const up = nodes.filter((node) => node.up).length;
  byId("cluster-summary").textContent =
    `${up} of ${counted(nodes.length, "node")} up · ${counted(documents, "document")}`;
  const rows = collections.flatMap(({ name, shards }) =>
    shards.map((shard) => drawShard(name, shard, nodes)),
  );
  const head = element("tr", {}, element("td"), nodes.map(drawNode));
  byId("map").replaceChildren(
    element("table", {}, element("thead", {}, head), element("tbody", {}, rows)),
  );
}

function drawNode(node) {
  const note = !node.up ? "down" : node.draining ? "draining" : `leads ${node.leaders}`;
  return element(
    "th",
    { scope: "col", class: node.up ? "up" : "down", title: node.address },
    node.id,
    element("small", {}, note),
  );
}

function drawShard(collection, shard, nodes) {
  const label = element(
    "th",
    { scope: "row" },
    `${collection} / ${shard.shard}`,
    element("small", {}, counted(shard.documents, "doc")),
  );
  const cells = nodes.map((node) => shard.replicas.find((replica) => replica.node === node.id));
  return element("tr", {}, label, cells.map(drawReplica));
}

function drawReplica(replica) {
  if (!replica) {
    return element("td");
  }
  const { state, lag } = replica;
  return element(
    "td",
    {},
    element("span", { class: `pill ${state}${lag > 0 ? " behind" : ""}` }, state),
    element("small", {}, state === "down" ? "no answer" : `lag ${lag.toLocaleString("en")}`),
  );
}
