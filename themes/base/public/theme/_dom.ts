export const all = <Found extends HTMLElement>(selector: string, within: ParentNode = document): Found[] => [
  ...within.querySelectorAll<Found>(selector),
];

export const make = (name: string, properties: object): HTMLElement =>
  Object.assign(document.createElement(name), properties);

/** Reads a stored value, after writing it if one is given. A browser may refuse both. */
export function stored(
  key: string,
  value?: string,
  store: "localStorage" | "sessionStorage" = "localStorage",
): string | undefined {
  try {
    if (value !== undefined) window[store].setItem(key, value);
    return window[store].getItem(key) ?? undefined;
  } catch {
    return value;
  }
}

/** A stray `%`, as in `#100%`, stays as it is. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export const targetOf = ({ hash }: { hash: string }): HTMLElement | null =>
  document.getElementById(decoded(hash.slice(1)));

/** One key for `/a/`, `/a`, `/a.html` and `/a/index.html`. */
export const pathOf = ({ pathname }: { pathname: string }): string =>
  decoded(pathname).replace(/(\/index)?\.html$|\/$/, "");
