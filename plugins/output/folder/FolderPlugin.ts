import * as z from "zod";
import {
  type Asset,
  countOf,
  isInside,
  type Page,
  type Plugin,
  refuse,
  type SiteBuilder,
  sourcesOf,
} from "../../../lib/internal.ts";
import { strict } from "../../../lib/options.ts";
import { everyoneAt, loginOf } from "../../shared/host.ts";
import { withOptions } from "../../shared/withOptions.ts";
import { contentsOf } from "./contents.ts";
import { edgeFeaturesOf } from "./hostFeatures.ts";
import { isLocked, refuseRace } from "./lock.ts";
import { readManifest } from "./manifest.ts";
import { OutputFolder } from "./OutputFolder.ts";
import { addPlatformFiles, describeLosses } from "./platforms.ts";

const schema = strict({
  /** The folder to write to. Default: `dist`. */
  out: z.string().min(1).default("dist"),
  /** The host that will serve the folder, so that it gets that host's own files. Default: none. */
  platform: z.enum(["netlify", "cloudflare", "github"]).optional(),
});
export type FolderOptions = z.input<typeof schema>;

/** Writes the site's public files to a folder, and removes only those that it wrote there before. */
export class FolderPlugin extends withOptions("folder", schema) implements Plugin {
  prepareOutput(pages: Page[], builder: SiteBuilder): (() => void) | undefined {
    if (!builder.writes) return undefined;
    const out = builder.flags.out ?? this.settings.out;
    const platform = builder.flags.platform ?? this.settings.platform;
    const login = loginOf(builder);
    const hasLoginForAll = Boolean(login?.coversAll && !login.public.length);
    const isWithheld = hasLoginForAll && (builder.options.strictPrivacy || everyoneAt(builder));
    // Without strictPrivacy, a site that is wholly behind a login is written all the same, with a warning.
    const isWritten = (output: Page | Asset): boolean =>
      hasLoginForAll && !isWithheld ? !output.private : output.audience.isPublic;
    const [open, assets] = [pages.filter(isWritten), builder.assets.filter(isWritten)];
    const features = edgeFeaturesOf(open, assets, pages.length, builder);
    const contents = contentsOf(open, assets, builder.basePath, !platform || platform === "github");
    for (const warning of platform
      ? addPlatformFiles(contents, platform, open, features, builder.basePath)
      : [])
      builder.warn(warning);
    if (hasLoginForAll && !isWithheld)
      builder.warn({
        message: `the whole site is behind a login, but ${out} holds all of it, with none`,
        hint: "Don't put that folder on another host. With build.strictPrivacy, it gets nothing.",
      });
    if (isWithheld && platform)
      refuse(
        "the whole site is behind a login, which a folder can't ask for",
        "Remove the login, or build without --platform.",
      );
    const { src } = builder;
    // With `--docs .`, dist/ lies among the sources. Later builds skip an output folder, so it must hold no page.
    const mayBeInside = (): boolean =>
      sourcesOf(builder).top.holdsOtherFiles &&
      !pages.some((page) => !page.isFallback && isInside(out, builder.pathOf(page.filePath)));
    if (isInside(out, src) || (isInside(src, out) && !mayBeInside()))
      refuse(
        `the output folder ${out} overlaps the sources in ${src}`,
        "Name a folder of its own with --out.",
      );
    if (isLocked(out)) refuseRace(out);
    const written = readManifest(out);
    if (!written)
      builder.warn({
        message: `the manifest in ${out} is damaged, so no stale files were removed`,
        hint: "Empty the folder to be rid of them.",
      });
    const folder = new OutputFolder(out, contents, written);
    for (const warning of folder.warnings) builder.warn(warning);

    return () => {
      if (!isWithheld || written?.files.length) folder.write();
      if (isWithheld)
        return builder.reporter.info?.(`Wrote nothing to ${out}, since the whole site is behind a login.`);
      const live = open.filter((page) => page.expressions.length).length;
      builder.reporter.info?.(`Wrote ${countOf(contents.size, "file")} → ${out}`);
      for (const line of platform ? [] : describeLosses(features, out)) builder.reporter.info?.(line);
      if (live && !platform)
        builder.reporter.info?.(
          `Live expressions can't run from a folder: in ${countOf(live, "page")} there, they show as written.`,
        );
    };
  }
}
