import type * as lightningcss from "lightningcss";
import { lazy, refuse } from "../../../lib/internal.ts";

const css = lazy<typeof lightningcss>("lightningcss", import.meta.url);

type Rgb = number[];

/** WCAG asks for 4.5. The margin covers tinted backgrounds, such as a chosen link's. */
const CONTRAST = 5.6;
const SCHEMES = {
  light: { behind: [255, 255, 255], towards: 0 },
  dark: { behind: [32, 34, 38], towards: 255 },
};

/** One CSS colour as two that keep its hue: one that is readable on a light page, and one on a dark. */
export function readableColours(colour: unknown): { light: string; dark: string } {
  const rgb = parse(String(colour));
  const [light = "", dark = ""] = Object.values(SCHEMES).map(({ behind, towards }) => {
    const mixed = (share: number): Rgb =>
      rgb.map((channel) => Math.round(channel + (towards - channel) * share));
    let share = 0;
    while (contrastOf(mixed(share), behind) < CONTRAST) share += 0.02;
    return `#${Buffer.from(mixed(share)).toString("hex")}`;
  });
  return { light, dark };
}

function parse(colour: string): Rgb {
  const found: Rgb[] = [];
  try {
    // For a browser this old, any colour is first written again in sRGB.
    const { code } = css().transform({
      filename: "",
      code: Buffer.from(`a{color:${colour}}`),
      targets: { chrome: 80 << 16 },
    });
    const Color = (value: lightningcss.CssColor): undefined =>
      void (
        typeof value === "object" &&
        "type" in value &&
        value.type === "rgb" &&
        found.push([value.r, value.g, value.b])
      );
    css().transform({ filename: "", code, visitor: { Color } });
  } catch {
    // Refused below.
  }
  return (
    found[0] ??
    refuse(`accent: ${JSON.stringify(colour)} is not a colour`, 'Write "#0f766e", or a name such as teal.', {
      file: "data/site.yaml",
    })
  );
}

function contrastOf(a: Rgb, b: Rgb): number {
  const linear = (value: number): number =>
    value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  const luminance = ([r = 0, g = 0, b = 0]: Rgb): number =>
    0.2126 * linear(r / 255) + 0.7152 * linear(g / 255) + 0.0722 * linear(b / 255);
  const both = [luminance(a) + 0.05, luminance(b) + 0.05];
  return Math.max(...both) / Math.min(...both);
}
