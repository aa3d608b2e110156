// The filters beside the results: values of one field are ORed, and fields are ANDed.

import { byId, element } from "./dom.js";

const MAX_FIELDS = 4;

export class Facets {
  #chosen = new Map();
  #lastBuckets = new Map();
  #onChange;

  constructor(schema, onChange) {
    this.fields = Object.keys(schema)
      .filter((name) => name !== "id" && ["keyword", "boolean"].includes(schema[name].type))
      .slice(0, MAX_FIELDS);
    this.#onChange = onChange;
  }

  /** The chosen values in the query syntax, optionally without one field's. */
  filter(except) {
    return [...this.#chosen]
      .filter(([field]) => field !== except)
      .map(([field, values]) => {
        const name = field.replace(/[^\p{L}\p{N}_.]/gu, "\\$&");
        const terms = [...values].map((value) => `${name}:"${value.replace(/["“”„\\]/g, "\\$&")}"`);
        return `+(${terms.join(" ")})`;
      })
      .join(" ");
  }

  /** The fields with a chosen value. Their counts must leave out their own filter. */
  get filtered() {
    return [...this.#chosen.keys()];
  }

  /** Gives up the field that an error says has too many values to count. Tells whether it did. */
  dropRefused({ message }) {
    const refused = this.fields.find((field) => message.includes(`the facet on "${field}" has more than`));
    this.fields = this.fields.filter((field) => field !== refused);
    this.#chosen.delete(refused);
    return refused !== undefined;
  }

  draw(results) {
    results.forEach(({ field, buckets }) => this.#lastBuckets.set(field, buckets));
    const focused = document.activeElement.closest("#facets input");
    const panel = byId("facets");
    panel.replaceChildren(...this.fields.flatMap((field) => this.#drawField(field)));
    [...panel.querySelectorAll("input")]
      .find((box) => box.name === focused?.name && box.value === focused.value)
      ?.focus();
  }

  #drawField(field) {
    const chosen = this.#chosen.get(field) ?? new Set();
    const counts = new Map(this.#lastBuckets.get(field)?.map((each) => [each.value, each.count]));
    chosen.forEach((value) => counts.set(value, counts.get(value) ?? 0));
    if (counts.size === 0) {
      return [];
    }
    const rows = [...counts].map(([value, count]) => {
      const box = element("input", { type: "checkbox", name: field, value });
      box.checked = chosen.has(value);
      box.addEventListener("change", () => this.#choose(field, value, box.checked));
      return element(
        "label",
        { title: value },
        box,
        element("span", { class: "value" }, value),
        element("span", { class: "count" }, count.toLocaleString("en")),
      );
    });
    return element("fieldset", {}, element("legend", {}, field), rows);
  }

  #choose(field, value, on) {
    const values = this.#chosen.get(field) ?? new Set();
    values[on ? "add" : "delete"](value);
    this.#chosen[values.size > 0 ? "set" : "delete"](field, values);
    this.#onChange();
  }
}
