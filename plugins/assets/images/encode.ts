import type { Metadata, default as Sharp } from "sharp";
import { asBuffer, lazy } from "../../../lib/internal.ts";

const library = lazy<typeof Sharp>("sharp", import.meta.url);

export interface Recipe {
  width: number;
  quality: number;
  maxPixels: number;
}

export interface Encoded {
  width: number;
  height: number;
  /** Absent where the original is best as it is. */
  webp?: Uint8Array;
}

const LONGEST_SIDE = 16_383;

/** Turns a picture upright, scales it down, converts its colours to sRGB and drops its metadata. */
export async function encode(bytes: Uint8Array, { width, quality, maxPixels }: Recipe): Promise<Encoded> {
  const sharp = library();
  // Each picture is read once, so the library's cache would only hold memory.
  sharp.cache(false);
  const facts = await sharp(bytes, { limitInputPixels: false }).metadata();
  const animated = (facts.format === "gif" || facts.format === "webp") && (facts.pages ?? 1) > 1;
  const original = animated ? { width: facts.width, height: facts.height } : facts.autoOrient;
  const pixels = facts.width * facts.height * (facts.pages ?? 1);
  if (pixels > maxPixels)
    throw new Error(
      `it has ${pixels.toLocaleString("en-US")} pixels, and images.maxPixels is ${maxPixels.toLocaleString("en-US")}`,
    );
  // The library reads only the first frame of an animated PNG.
  if (facts.format === "png" && isAnimatedPng(asBuffer(bytes))) return original;
  // WebP can't hold a long screenshot, unless it is made too narrow to read.
  if (original.height * Math.min(1, width / original.width) > LONGEST_SIDE && facts.format !== "tiff")
    return original;

  const scaled = sharp(bytes, {
    animated,
    limitInputPixels: maxPixels,
    // The library can't turn an animation, and browsers don't either.
    autoOrient: !animated,
    failOn: "error",
  }).resize({ width, height: LONGEST_SIDE, fit: "inside", withoutEnlargement: true });
  // Sharper colour edges keep a screenshot's text legible.
  const lossy = await scaled
    .clone()
    .webp({ quality, smartSubsample: facts.format === "png" })
    .toBuffer({ resolveWithObject: true });
  // A chart or a diagram, which PNG suits so well that loss gains little, is smaller with none.
  const isFlat = facts.format === "png" && original.width <= width && lossy.data.length * 3 > bytes.length;
  const exact = isFlat ? await scaled.webp({ lossless: true }).toBuffer({ resolveWithObject: true }) : lossy;
  const { data, info } = exact.data.length < lossy.data.length ? exact : lossy;
  if (bytes.length <= data.length && isFitToShow(facts)) return original;
  return { width: info.width, height: info.pageHeight ?? info.height, webp: data };
}

function isAnimatedPng(file: Buffer): boolean {
  for (let at = 8; at + 8 <= file.length; at += 12 + file.readUInt32BE(at))
    if (file.toString("latin1", at + 4, at + 8) === "acTL") return true;
  return false;
}

function isFitToShow({ format, exif, xmp, iptc, comments }: Metadata): boolean {
  return (
    format !== "tiff" &&
    !exif &&
    !xmp &&
    !iptc &&
    !comments?.some(({ keyword }) => /exif|profile|gps|xmp/i.test(keyword))
  );
}
