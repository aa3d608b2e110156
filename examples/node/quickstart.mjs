// In this folder: npm install && node quickstart.mjs
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

// The .proto files are in proto/ in the archive, and in common-proto/ in a checkout.
const includeDirs = ["../../proto", "../../common-proto/src/main/proto"].map((folder) =>
  fileURLToPath(new URL(folder, import.meta.url)),
);
const files = ["collections", "documents", "search"].map((name) => `superstep/v1/${name}.proto`);
const api = grpc.loadPackageDefinition(loader.loadSync(files, { includeDirs, longs: String, defaults: true }))
  .superstep.v1;

const broker = process.env.SUPERSTEP_BROKER ?? "127.0.0.1:7420";
const connect = (Service) => new Service(broker, grpc.credentials.createInsecure());
const call = (service, method, request) => promisify(service[method]).call(service, request);
const collections = connect(api.CollectionService);
const documents = connect(api.DocumentService);
const searches = connect(api.SearchService);

const collection = "example-node";
await call(collections, "createCollection", { collection });
const { token } = await call(documents, "putDocument", {
  collection,
  id: "1",
  document: JSON.stringify({ name: "red shoes", price: 49.5 }),
  writeId: crypto.randomUUID(), // With it, sending the request again would not write twice.
});

// With the token as `after`, any broker finds the write at once.
const answer = await call(searches, "search", { collection, query: "red", filter: "price:<100", after: token });
for (const hit of answer.hits) {
  console.log(hit.id, JSON.parse(hit.document).name);
}
await call(collections, "dropCollection", { collection });
