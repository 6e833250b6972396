import { size } from "../support/words.ts";
import type { Route, Routes } from "./routes/Route.ts";

export const WAYS_OUT =
  "Move large files to assetOrigin, turn on precompress, lower images.maxWidth, or on a paid plan split the site with shardBytes.";

/** A route's name for a log, which others may read. */
export function nameOf(route: Route): string {
  return route.private ? "a private file" : route.url;
}

export function heaviest(routes: Route[], most = 3): string {
  const top = routes.filter(({ bytes }) => bytes).sort((a, b) => b.bytes - a.bytes);
  return top
    .slice(0, most)
    .map((route) => `${nameOf(route)} (${size(route.bytes)})`)
    .join(", ");
}

export function allOf({ routes, notFound }: Routes): Route[] {
  return [...routes, notFound];
}
