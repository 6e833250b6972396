import type { Action } from "../spec/actions.ts";
import { interpolate, type Part, termsOf } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import { type Choice, chooseByPath, merged, testsOf } from "./matching.ts";

/** Room for what a caller adds to a value, such as the query. */
const INLINE_BYTES = limits.headerBytes / 2;

/** One action's headers. ngrok bounds a header's value, so a longer one is worked out by a `set-vars` before it. */
export class HeaderSet {
  readonly values: Record<string, string> = {};
  /** For each `set-vars`. A variable that reads another goes in a later action than that one. */
  readonly #vars: Record<string, string>[][] = [];

  constructor(fixed: Record<string, Part[]> = {}) {
    for (const name in fixed) this.set(name, interpolate(fixed[name] ?? []));
  }

  set(name: string, field: string): void {
    // A user's own long value stays as it is, so that the API can say whether it takes it.
    this.values[name] =
      field.includes("${") && Buffer.byteLength(field) > limits.headerBytes
        ? `\${${this.variable(field)}}`
        : field;
  }

  /** A field that gives each path's value. The choices must cover every path that gets here. */
  byPath(choices: Choice[]): string {
    const all = merged(choices);
    return all.length < 2 ? interpolate(all[0]?.value ?? []) : `\${${this.celByPath(all)}}`;
  }

  /** The same as CEL. */
  celByPath(choices: Choice[]): string {
    const all = merged(choices);
    // The commonest value needs no entry in the table. Where some paths have none, that must be the one.
    const usual = all.find(({ value }) => !value.some(Boolean)) ?? all[0];
    const others = all.filter((choice) => choice !== usual);
    const sum = (choice?: Choice): string => choice?.value.flatMap(termsOf).join(" + ") || "''";
    if (!others.length) return sum(usual);

    const few = others.length < 20 && others.every(({ paths }) => paths.length < 50);
    const inline =
      few &&
      others.map((choice) => `${testsOf(choice).join(" || ")} ? ${sum(choice)} : `).join("") + sum(usual);
    if (inline && Buffer.byteLength(inline) <= INLINE_BYTES) return inline;
    // A computed value may turn out empty, so a dash before it tells it from no entry.
    const mayBeEmpty =
      usual?.value.some(Boolean) && others.some(({ value: [first] }) => typeof first === "object");
    const chosen = this.variable(
      chooseByPath(
        mayBeEmpty ? others.map((choice) => ({ ...choice, value: ["-", ...choice.value] })) : others,
      ),
    );
    return `${chosen} == '' ? ${sum(usual)} : ${chosen}${mayBeEmpty ? ".substring(1)" : ""}`;
  }

  /** `action`, after what its headers need. */
  before(action: Action): Action[] {
    return [...this.#vars.map((vars): Action => ({ type: "set-vars", config: { vars } })), action];
  }

  /** Has a field worked out before the action, and returns CEL that reads the result. */
  variable(field: string): string {
    const name = `sitebuilder_${this.#vars.flat().length}`;
    const readsLatest =
      this.#vars.at(-1)?.some((entry) => field.includes(`vars.${Object.keys(entry)[0]}`)) ?? true;
    if (readsLatest) this.#vars.push([]);
    this.#vars.at(-1)?.push({ [name]: field });
    return `vars.${name}`;
  }
}
