import type { Action } from "../spec/actions.ts";
import { interpolate, type Part, termsOf } from "../spec/cel.ts";
import { limits } from "../spec/limits.ts";
import { type Choice, chooseByPath, merged, pathIn } from "./matching.ts";

/** Room for what a caller adds to a value, such as the query. */
const INLINE_BYTES = limits.headerBytes / 2;

/** One action's headers. ngrok bounds a header's value, so a longer one is worked out by a `set-vars` before it. */
export class HeaderSet {
  readonly values: Record<string, string> = {};
  readonly #vars: Record<string, string>[] = [];

  constructor(fixed: Record<string, Part[]> = {}) {
    for (const name in fixed) this.set(name, interpolate(fixed[name] ?? []));
  }

  set(name: string, field: string): void {
    this.values[name] =
      Buffer.byteLength(field) > limits.headerBytes ? `\${${this.#variable(field)}}` : field;
  }

  /** A field that gives each path's value. The choices must cover every path that gets here. */
  byPath(choices: Choice[]): string {
    const all = merged(choices);
    // The commonest value needs no entry in the table. Where some paths have none, that must be the one.
    const usual = all.find(({ value }) => !value.some(Boolean)) ?? all[0];
    const others = all.filter((choice) => choice !== usual);
    if (!usual || !others.length) return interpolate(usual?.value ?? []);

    const sum = ({ value }: Choice): string => value.flatMap(termsOf).join(" + ") || "''";
    const few = others.length < 20 && others.every(({ paths }) => paths.length < 50);
    const inline =
      few &&
      `\${${others.map((choice) => `${pathIn(choice.paths)} ? ${sum(choice)} : `).join("")}${sum(usual)}}`;
    if (inline && Buffer.byteLength(inline) <= INLINE_BYTES) return inline;
    const chosen = this.#variable(chooseByPath(others));
    return `\${${chosen} == '' ? ${sum(usual)} : ${chosen}}`;
  }

  /** `action`, after what its headers need. */
  before(action: Action): Action[] {
    return this.#vars.length ? [{ type: "set-vars", config: { vars: this.#vars } }, action] : [action];
  }

  #variable(field: string): string {
    const name = `sitebuilder_${this.#vars.length}`;
    this.#vars.push({ [name]: field });
    return `vars.${name}`;
  }
}
