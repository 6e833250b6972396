// Writes the manual's page about `data/site.yaml`, and its JSON Schema, from the one schema. Run it after changing that.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parse } from "yaml";
import * as z from "zod";
import { FEATURE_NAMES, siteSchema } from "../lib/model/settings.ts";

const featuresOf = (theme: string): string[] =>
  parse(readFileSync(new URL(`../themes/${theme}/theme.yaml`, import.meta.url), "utf8")).features;

function page(): string {
  const themes = { "Both themes": featuresOf("base"), Blog: featuresOf("blog"), Docs: featuresOf("docs") };
  const rows = (wantsFeatures: boolean): string[] =>
    Object.entries(siteSchema.shape)
      .filter(([name]) => (FEATURE_NAMES as string[]).includes(name) === wantsFeatures)
      .map(([name, schema]) => {
        const { description, usual = "" } = schema.meta() ?? {};
        const theme = Object.entries(themes).find(([, features]) => features.includes(name))?.[0];
        return `| \`${name}\` | ${description} | ${theme ?? usual} |`.replace("|  |", "| |");
      });
  return `<!-- Written by scripts/settings.ts. -->

# Site settings

These go in \`data/site.yaml\`. Any other key is your own data, at \`it.data.site\`. Under a theme, a setting of the wrong
kind is an error that names its line, or a warning if a template of your own reads it.

| Setting | Meaning | Default |
| --- | --- | --- |
${rows(false).join("\n")}

## Features

Each is \`true\` or \`false\`, and is off unless the theme or the site turns it on. A site with no theme can turn any on, and
[place it](layouts.md#the-page-view) in its own layouts.

| Feature | Gives | On in |
| --- | --- | --- |
${rows(true).join("\n")}
`;
}

function jsonSchema(): string {
  const schema = z.toJSONSchema(siteSchema, { io: "input", target: "draft-7" });
  // Any setting but these may be `false`, for none.
  for (const [name, property] of Object.entries(schema.properties ?? {})) {
    if (typeof property !== "object" || property.type === "boolean" || name === "theme") continue;
    const { description, usual: _, ...rest } = property;
    Object.assign(schema.properties ?? {}, { [name]: { description, anyOf: [rest, { const: false }] } });
  }
  return `${JSON.stringify(schema, null, 2)}\n`;
}

export const generated = (): Record<string, string> => ({
  "docs/settings.md": page(),
  "themes/site.schema.json": jsonSchema(),
});

if (process.argv[1] === fileURLToPath(import.meta.url))
  for (const [path, text] of Object.entries(generated())) writeFileSync(path, text);
