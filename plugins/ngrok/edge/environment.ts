import type { Environment } from "@marcbachmann/cel-js";
import { parseField, type Reading } from "../spec/interpolation.ts";
import { celEnvironment, parseChecked } from "../spec/language.ts";
import { macroFor } from "./macros.ts";
import type { Variables } from "./variables.ts";

export type Program = (variables: Variables) => unknown;

// The library's functions get only their arguments, and evaluation is synchronous.
let current: Variables;
let environment: Environment | undefined;

/** Throws what ngrok would refuse the expression for. */
export function compileCel(source: string): Program {
  environment ??= celEnvironment((name) => macroFor(name, () => current));
  const program = parseChecked(environment, source);
  return (variables) => {
    current = variables;
    return program(variables);
  };
}

/** A field that is one expression keeps that expression's type. */
export function compileField(field: string, reading: Reading): Program {
  const parts = parseField(field, reading)
    .filter(Boolean)
    .map((part) => (typeof part === "string" ? () => part : compileCel(part.cel)));
  return (variables) =>
    parts.length === 1 ? parts[0]?.(variables) : parts.map((part) => String(part(variables))).join("");
}
