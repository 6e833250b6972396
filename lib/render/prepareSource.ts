import { classifyExpression, type Verdict } from "../cel/classify.ts";
import { applyEdits } from "../html/HtmlSource.ts";
import type { CodeKind } from "../markdown/Markdown.ts";
import type { LivePlaceholders } from "../model/expressions.ts";
import { limits } from "../util/limits.ts";
import { lineAt, type Problem, Problems } from "../util/problems.ts";
import { digest, memo } from "../util/values.ts";
import { readTag } from "./tags.ts";

export interface SourceRules {
  file: string;
  firstLine: number;
  /** Where Eta tags run. */
  eta: "nowhere" | "outside code" | "everywhere";
  /** Absent when `${…}` is only text. */
  placeholders?: LivePlaceholders;
  /** Present for Markdown. */
  openersInCode?: Map<number, CodeKind>;
}

export interface Prepared {
  text: string;
  /** Whether `text` must go through Eta. */
  isTemplate: boolean;
  warnings: Problem[];
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;

const CEL_TOKEN = new RegExp(`${STRING}|\\$?\\{|\\}`, "g");
export const SHOWN_OPENER = '<%~ "<" + "%" %>';

/**
 * Decides what will run, before any data is mixed into the author's text: swaps live expressions for placeholders,
 * and escapes the Eta tags that stand in code samples. In a template, every line keeps its number.
 */
export function prepareSource(source: string, rules: SourceRules): Prepared {
  const { file, firstLine, eta, placeholders, openersInCode } = rules;
  const problems = new Problems();
  const warnings: Problem[] = [];
  const edits: { start: number; end: number; text: string; inTemplate?: string }[] = [];
  let isTemplate = false;
  let literalUntil = 0;
  let line = firstLine;
  let counted = 0;
  const verdicts = new Map<string, Verdict>();

  const landmark = /<%|(?<!\\)(\\*)\$\{|(?<!\\)<(script|style|code)(?=[\s>])/gi;
  for (let match = landmark.exec(source); match; match = landmark.exec(source)) {
    const [found, slashes = "", element] = match;
    const start = match.index + slashes.length;
    const code = openersInCode?.get(start);

    if (found === "<%") {
      if (eta === "nowhere") continue;
      if (code === "fenced" && eta === "outside code") {
        edits.push({ start, end: start + 2, text: found, inTemplate: SHOWN_OPENER });
      } else {
        isTemplate = true;
        const { end, text } = readTag(source, start);
        edits.push({ start, end, text });
        landmark.lastIndex = end;
      }
    } else if (code || start < literalUntil || !placeholders) {
      // Literal, backslashes and all.
    } else if (element) {
      literalUntil = endOfElement(source, start, element, Boolean(openersInCode));
    } else if (openersInCode ? slashes.length % 2 : slashes) {
      edits.push({ start: start - 1, end: start, text: "" });
    } else {
      line += lineAt(source.slice(counted, start), start - counted) - 1;
      counted = start;
      const place = { file, line };
      const cel = readBraces(source, start + 2);
      const verdict =
        cel && !(eta !== "nowhere" && cel.includes("<%"))
          ? memo(verdicts, cel, () => classifyWithinLimit(cel))
          : undefined;
      if (cel && verdict?.kind === "live") {
        // The same id in every build, so that a cached text stays valid.
        const text = placeholders.add(
          { ...place, source: cel },
          digest(`${file}:${line}:${cel}`).slice(0, 10),
        );
        landmark.lastIndex = start + cel.length + 3;
        edits.push({
          start,
          end: landmark.lastIndex,
          text,
          inTemplate: `${text}<% ${cel.replace(/[^\n]/g, "")}; %>`,
        });
      } else if (verdict?.kind === "mistake") {
        problems.add({ ...place, message: verdict.message, hint: verdict.hint });
      } else {
        warnings.push({
          ...place,
          message: `\${${cel?.replace(/(?<=^.{200}).+|\n.*/s, "…") ?? "…"}} ${(verdict?.kind === "text" && verdict.why) || "is not CEL over ngrok's variables"}, so it stays as text`,
          kind: "${…} that stays as text",
          hint: "To say that this is meant, write \\${, or set cel: false.",
        });
      }
    }
  }
  problems.throwIfAny();

  const chosen = edits.map((edit) => ({ ...edit, text: (isTemplate && edit.inTemplate) || edit.text }));
  return { text: applyEdits(source, chosen), isTemplate, warnings };
}

function classifyWithinLimit(cel: string): Verdict {
  const verdict = classifyExpression(cel);
  // The parser gives up on a very long expression, so one that starts as ours do is taken for one.
  const seemsLive = verdict.kind !== "text" || /^[\s(]*(?:'[^']*'\s*\+\s*)?(?:req|conn|endpoint)\./.test(cel);
  if (cel.length <= limits.expressionLength || !seemsLive) return verdict;
  return {
    kind: "mistake",
    message: `this expression is over the limit of ${limits.expressionLength} characters`,
    hint: "Split it into several.",
  };
}

function endOfElement(source: string, start: number, name: string, markdown: boolean): number {
  const closing = new RegExp(`</${name}\\s*>`, "gi");
  closing.lastIndex = start;
  return closing.test(source) ? closing.lastIndex : markdown ? start : source.length;
}

/** The text from `start` to the brace that closes it. */
function readBraces(source: string, start: number): string | undefined {
  let depth = 1;
  CEL_TOKEN.lastIndex = start;
  for (let token = CEL_TOKEN.exec(source); token; token = CEL_TOKEN.exec(source)) {
    // Another `${` shows that this one is never closed, and looking no further keeps a page of them linear.
    if (token[0] === "${") return undefined;
    if (token[0] === "{") depth++;
    if (token[0] === "}" && --depth === 0) return source.slice(start, token.index);
  }
  return undefined;
}
