import {
  BuildError,
  classifyExpression,
  didYouMean,
  type Page,
  type Problem,
  type SiteBuilder,
} from "../../../lib/index.ts";
import { mapFields, parseField, USUAL_READING } from "../edge/interpolation.ts";
import { loginRefusals, ruleRefusals } from "../edge/validate.ts";
import { PHASES, type Phase, type Rule } from "../policy/Policy.ts";
import { ACTIONS, isKnownAction } from "./actions.ts";
import { pageEdge, type Settings } from "./options.ts";
import { redactor } from "./secrets.ts";

interface Written {
  rule: Rule;
  phase: Phase;
  /** Makes a problem that says where the rule was written. */
  at(message: string): Problem;
}

// ngrok has more variables and functions than the local edge does.
const UNKNOWN_HERE = /Unknown variable|found no matching overload/;

/** Finds at build time what ngrok would refuse in the rules and actions that the author wrote. */
export function checkRules(settings: Settings, pages: Page[], frame: Rule[], builder: SiteBuilder): void {
  const redact = redactor(settings);
  const problems: Problem[] = loginRefusals(frame).map(({ message }) => ({
    message,
    hint: "Keep one, in access or in your own rules.",
  }));
  for (const { rule, phase, at } of [...inSettings(settings), ...inPages(pages, builder)]) {
    for (const { message } of ruleRefusals(rule, phase, USUAL_READING)) {
      if (!UNKNOWN_HERE.test(message)) problems.push(at(redact(message)));
      else
        builder.warn({
          ...at(redact(message)),
          hint: "It is sent as written, since ngrok may know it. dev can't run it.",
        });
    }
    for (const verdict of expressionsOf(rule).map(classifyExpression)) {
      if (verdict.kind === "mistake" && verdict.nearest)
        problems.push({ ...at(verdict.message), hint: `Did you mean "${verdict.nearest}"?` });
    }
    for (const { type } of rule.actions.filter(({ type }) => !isKnownAction(type))) {
      builder.warn({
        ...at(`the action "${type}" is unknown, and is sent unchecked`),
        hint: didYouMean(type, Object.keys(ACTIONS)),
      });
    }
  }
  if (problems.length) throw new BuildError(problems);
}

function inSettings({ rules, rateLimit }: Settings): Written[] {
  const written = (place: string, rule: Rule, phase: Phase): Written => ({
    rule,
    phase,
    at: (message) => ({ message: `plugins.ngrok.${place}: ${message}` }),
  });
  return [
    ...PHASES.flatMap((phase) =>
      rules[phase].map((rule, index) => written(`rules.${phase}[${index}]`, rule, phase)),
    ),
    written("rateLimit.by", { expressions: rateLimit?.by, actions: [] }, "on_http_request"),
  ];
}

function inPages(pages: Page[], builder: SiteBuilder): Written[] {
  return pages
    .filter((page) => page.frontmatter.edge)
    .map((page) => ({
      rule: { actions: pageEdge.parse(page.frontmatter.edge).actions },
      phase: "on_http_request",
      at: (message) => ({ ...builder.placeOf(page, "edge"), message: `edge.actions: ${message}` }),
    }));
}

function expressionsOf({ expressions = [], actions }: Rule): string[] {
  const found = [...expressions];
  for (const { config = {} } of actions) {
    mapFields(config, (field) => {
      // A field that can't be parsed is reported with the refusals.
      const parts = /\$\{[^}]*$/.test(field)
        ? []
        : parseField(field, { ...USUAL_READING, endsAtFirstBrace: true });
      found.push(...parts.flatMap((part) => (typeof part === "string" ? [] : part.cel)));
    });
  }
  return found;
}
