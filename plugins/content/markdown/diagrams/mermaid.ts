import type { Mermaid, MermaidError, RenderResult } from "mermaid";
import { lineAt, readHtml } from "../../../../lib/internal.ts";

export interface Remark {
  message: string;
  hint?: string;
  /** Within the diagram, from 1. */
  line?: number;
}

/** A whole picture, with notes on any styling that it lacks, or the reason why there is none. */
export type Drawing = { svg: string; notes: Remark[] } | { fault: Remark };

/** Mermaid's warnings that concern only the look. Any other may mean that part of the diagram is missing. */
const ABOUT_LOOKS =
  /CONFIG|STYLE|THEME|LAYOUT|ELK|ICON|CURVE|LOOK|SCALE|^PIN_|CALLBACK|SECURITY|URL_REFUSED|LINK_TARGET|CLASS_NOT_APPLIED|MATH|HTML_NOT_RENDERED|MARKDOWN_NOT_READ|FRONT_MATTER_IGNORED/;
/** Below this share of its size a diagram's labels are hard to read, so it scrolls instead. */
const LEAST_SCALE = 0.7;
const DAY = 86_400_000;

const shapesOf = ({ svg }: RenderResult): string => svg.slice(svg.indexOf(">"));

/**
 * Draws in one set of colours, on its own background. A theme inverts the whole picture for its dark scheme,
 * since Mermaid's `auto` theme changes the labels' colour and not that of the boxes behind them.
 */
export async function draw(mermaid: Mermaid, source: string, id: string): Promise<Drawing> {
  try {
    mermaid.initialize({ securityLevel: "strict", deterministic: true, gantt: { useWidth: 720 } });
    const { config } = await mermaid.prepare(source);
    const drawn = renderOn(0, mermaid, source, id);
    if (
      drawn.diagramType === "gantt" &&
      shapesOf(drawn) !== shapesOf(renderOn(400 * DAY, mermaid, source, id))
    )
      return {
        fault: { message: "its dates would change from day to day", hint: "Give its first task a date." },
      };
    const remarks = drawn.warnings
      .filter(({ code }) => code !== "ICON_UNAVAILABLE")
      .map(({ code, message, range }) => ({ code, message, line: range && lineAt(source, range.start) }));
    const fault = remarks.find(({ code }) => !ABOUT_LOOKS.test(code));
    return fault ? { fault } : { svg: finish(drawn, /dark/.test(String(config.theme))), notes: remarks };
  } catch (error) {
    const { shortMessage, message, line } = error as MermaidError;
    return { fault: { message: shortMessage ?? message, line } };
  }
}

/** A Gantt chart reads the clock and the time zone. Both are fixed here, and the line that marks today is left out. */
function renderOn(now: number, mermaid: Mermaid, source: string, id: string): RenderResult {
  const zone = process.env.TZ;
  process.env.TZ = "UTC";
  try {
    const drawn = mermaid.renderSync(source, { id, now });
    const svg = readHtml(drawn.svg);
    for (const line of drawn.diagramType === "gantt" ? svg.find("g.today") : []) line.remove();
    return { ...drawn, svg: String(svg) };
  } finally {
    if (zone === undefined) delete process.env.TZ;
    else process.env.TZ = zone;
  }
}

function finish({ svg, width, diagramType }: RenderResult, isDark: boolean): string {
  const html = readHtml(svg.replace(/@media \(prefers-color-scheme:dark\)\{.*?\}\}/, ""));
  const [root] = html.find("svg");
  for (const element of html.find("[data-id], [data-ast]"))
    element.set("data-id", undefined).set("data-ast", undefined);
  const size = `--least:${Math.round(width * LEAST_SCALE)}px`;
  root?.set("style", `${root.get("style") ?? ""};${size};background:${isDark ? "#13141f" : "#fff"}`);
  root?.set("data-mermaid-version", undefined).set("class", isDark ? "drawn" : "drawn light");
  // A screen reader finds no links inside an image.
  if (html.find("a").length) root?.set("role", "group");
  if (!root?.get("aria-labelledby")) {
    const words = html.find("text").map((text) => text.innerHtml.replaceAll("<tspan", " <tspan"));
    root?.set("aria-label", [...new Set(words.map((word) => readHtml(word).text))].join(", ") || diagramType);
  }
  return String(html);
}
