// The well-known components of Docusaurus and Starlight, and the shortcodes of Hugo's docs themes, in our Markdown.
import { dedent, markup } from "../../../lib/internal.ts";
import { container, fenced, gap } from "./lines.ts";

/** A shortcode's arguments with no name are under `0`, `1` and so on. */
export type Props = Record<string, unknown>;
type Component = (props: Props, body: string) => string;

const textOf = (value: unknown): string => (typeof value === "string" ? value : "");
const link = (label: unknown, to: unknown): string =>
  `[${String(label).trim().replace(/\s+/g, " ")}](${textOf(to).replaceAll(" ", "%20")})`;

const alert: Component = (props, body) => {
  const kind = textOf(props.type ?? props.style ?? props.color ?? props[0]);
  // hugo-book's hints start with an alert's mark of their own.
  return container(kind || "note", textOf(props.title ?? props[1]), body.replace(/^\s*\[!\w+\]\s*/, ""));
};
const group =
  (kind: string): Component =>
  (_, body) =>
    container(kind, "", body);
const tab: Component = (props, body) =>
  container(
    "tab",
    textOf(props.label ?? props.title ?? props.name ?? props.header ?? props[0] ?? props.value),
    body,
  );
const details: Component = (props, body) =>
  container("details", textOf(props.summary ?? props.title ?? props[0]), body);
const card: Component = (props, body) => {
  const title = textOf(props.title);
  const to = props.href ?? props.link;
  return container(
    "card",
    to && title ? link(title, to) : title,
    body || textOf(props.description ?? props.subtitle),
  );
};
const button: Component = (props, body) => link(body, props.href ?? props.to ?? props.relref ?? props.url);
const picture: Component = (props) =>
  !textOf(props.src ?? props.img)
    ? gap("Image")
    : `![${textOf(props.alt)}](${textOf(props.src ?? props.img).replaceAll(" ", "%20")})`;
const code: Component = (props, body) =>
  fenced(
    `${textOf(props.lang ?? props.language)}${props.title ? ` title=${JSON.stringify(props.title)}` : ""}`,
    dedent(textOf(props.code) || body).trim(),
  );
const badge: Component = (props, body) => `:badge[${textOf(props.text ?? props.title ?? props[0]) || body}]`;
const content: Component = (_, body) => dedent(body).trim();
const formula: Component = (props, body) =>
  !body.trim() ? "" : props.display || props[0] ? `$$\n${body.trim()}\n$$` : `$${body.trim()}$`;

export const COMPONENTS: Record<string, Component> = {
  Aside: alert,
  Admonition: alert,
  Callout: alert,
  // Docusaurus may list the labels on the set, and give each tab only its value.
  Tabs: ({ values }, body) => {
    const labels = new Map([values ?? []].flat().map((entry) => [Object(entry).value, Object(entry).label]));
    return container(
      "tabs",
      "",
      body.replace(/(?<=^::: tab ).*/gm, (value) => labels.get(value) ?? value),
    );
  },
  TabItem: tab,
  Tab: tab,
  Steps: group("steps"),
  CardGrid: group("cards"),
  Card: card,
  LinkCard: card,
  LinkButton: button,
  Link: button,
  Details: details,
  Badge: badge,
  Image: picture,
  Code: code,
  CodeBlock: code,
  FileTree: content,
  Fragment: content,
  ThemedImage: (props) => {
    const { light, dark } = Object(props.sources);
    return light
      ? markup`<img src="${light}#only-light" alt="${props.alt}"><img src="${dark}#only-dark" alt="${props.alt}">`
          .html
      : gap("ThemedImage");
  },
  // The theme shows these by itself.
  TOCInline: () => "",
  DocCardList: () => "",
};

export const SHORTCODES: Record<string, Component> = {
  hint: alert,
  alert,
  notice: alert,
  callout: alert,
  admonition: alert,
  tabs: group("tabs"),
  tabpane: group("tabs"),
  tab,
  steps: group("steps"),
  cards: group("cards"),
  card,
  details,
  expand: details,
  button,
  badge,
  columns: (_, body) => dedent(body).replaceAll("<--->", "").trim(),
  mermaid: (_, body) => fenced("mermaid", dedent(body).trim()),
  katex: formula,
  math: formula,
};

/** Runs a component, and names each argument that it had no use for. */
export function runComponent(
  component: Component = content,
  props: Props,
  body: string,
  onUnused: (key: string) => void,
): string {
  const unused = new Set(Object.keys(props));
  const watched = new Proxy(props, {
    get(_, key: string): unknown {
      unused.delete(key);
      return props[key];
    },
  });
  let made = component(watched, body);
  // A component with no use for its content must not lose it.
  const last = body.match(/[\p{L}\p{N}]+/gu)?.at(-1);
  if (last && !made.includes(last)) made += `\n\n${dedent(body).trim()}`;
  // Astro's way to say where in its parent a component goes.
  unused.delete("slot");
  unused.forEach((key) => void onUnused(key));
  return made;
}
