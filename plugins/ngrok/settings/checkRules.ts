import {
  BuildError,
  classifyExpression,
  didYouMean,
  type Page,
  type Problem,
  type SiteBuilder,
} from "../../../lib/internal.ts";
import { ACTIONS, isKnownAction } from "../spec/actions.ts";
import { mapFields, parseField, USUAL_READING } from "../spec/interpolation.ts";
import { PHASES, type Phase, type Rule } from "../spec/Policy.ts";
import { loginRefusals, ruleRefusals } from "../spec/refusals.ts";
import { pageEdge, type Settings } from "./options.ts";
import { redactor } from "./secrets.ts";
import { readsIdentity } from "./tokens.ts";

interface Written {
  rule: Rule;
  phase: Phase;
  /** Makes a problem that says where the rule was written. */
  at(message: string): Problem;
}

/** Providers that give out an address only once its owner has proved it. */
const VERIFYING = ["google"];

/** Finds at build time what ngrok would refuse in the rules and actions that the author wrote. */
export function checkRules(settings: Settings, pages: Page[], frame: Rule[], builder: SiteBuilder): void {
  const redact = redactor(settings);
  const problems: Problem[] = loginRefusals(frame).map(({ message }) => ({
    message,
    hint: "Keep one, in access or in your own rules.",
  }));
  for (const { rule, phase, at } of [...inSettings(settings), ...inPages(pages, builder)]) {
    const slips = expressionsOf(rule)
      .map(classifyExpression)
      .flatMap((verdict) => (verdict.kind === "mistake" && verdict.nearest ? verdict : []));
    for (const { message, nearest } of slips)
      problems.push({ ...at(message), hint: `Did you mean "${nearest}"?` });
    for (const { message, doubtful } of slips.length ? [] : ruleRefusals(rule, phase, USUAL_READING)) {
      if (!doubtful) problems.push(at(redact(message)));
      else
        builder.warn({
          ...at(redact(message)),
          hint: "It is sent as written, since ngrok may take it. dev may be unable to run it.",
        });
    }

    if (
      Object.keys(settings.access?.tokens ?? {}).length &&
      readsIdentity(rule) &&
      !/authorization/.test(JSON.stringify(rule))
    )
      problems.push({
        ...at("this reads who has signed in, and a request with a token has not"),
        hint: "Start its expression with !('authorization' in req.headers) &&, or use access.groups and access.deny.",
      });
    // The login has been skipped by then, for the path that was asked for.
    if (settings.access?.public.length && rule.actions.some(({ type }) => type === "url-rewrite"))
      problems.push({
        ...at(
          "url-rewrite can't be used with access.public, since it could turn a public URL into a private one",
        ),
        hint: "Use an alias, or a line in _redirects.",
      });
    for (const { type } of rule.actions.filter(({ type }) => !isKnownAction(type))) {
      builder.warn({
        ...at(`the action "${type}" is unknown, and is sent unchecked`),
        hint: didYouMean(type, Object.keys(ACTIONS)),
      });
    }
  }
  if (problems.length) throw new BuildError(problems);

  const { oauth, oidc } = settings.access ?? {};
  const session = oauth ?? oidc;
  if (
    session &&
    (session.allow !== "anyone" || Object.keys(settings.access?.groups ?? {}).length) &&
    !VERIFYING.includes(oauth?.provider ?? "")
  ) {
    builder.warn({
      message: `the allow-list trusts an email address that ${oauth?.provider ?? "the issuer"} may not have verified`,
      hint: "ngrok does not say whether it was. Make sure that nobody can claim another's address there, or use google.",
    });
  }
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
    written(
      "rateLimit.by",
      { expressions: rateLimit?.by.map((key) => `[${key}] != []`), actions: [] },
      "on_http_request",
    ),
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
