import type { Settings } from "./options.ts";

const SECRET_KEY = /secret|credentials|apiKey|authorization|password|token$/i;

/** Makes a function that blanks out every secret in the settings, for text that came from elsewhere. */
export function redactor(settings: Settings): (text: string) => string {
  const secrets = secretsOf(settings)
    .flatMap((secret) => [secret, secret.slice(secret.indexOf(":") + 1)])
    .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)])
    .filter((secret) => secret.length > 3)
    .sort((a, b) => b.length - a.length);
  return (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, "[redacted]"), text);
}

export const secretsOf = (settings: Settings): string[] => secretsIn(settings, false);

function secretsIn(value: unknown, secret: boolean): string[] {
  if (typeof value === "string") return secret ? [value] : [];
  if (typeof value !== "object" || !value) return [];
  return Object.entries(value).flatMap(([key, item]) => secretsIn(item, secret || SECRET_KEY.test(key)));
}
