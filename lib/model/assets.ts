import type { LargeFile } from "./LargeFile.ts";
import type { Asset, NewAsset } from "./Page.ts";

export type Content = Uint8Array | LargeFile;

const onDisk = new WeakMap<object, LargeFile>();

/** An asset for a source file. A large file is read only if someone asks for the asset's `bytes`. */
export function assetOf(url: string, filePath: string, content: Content): NewAsset {
  if (content instanceof Uint8Array) return { url, filePath, bytes: content };
  let assigned: Uint8Array | undefined;
  const asset = {
    url,
    filePath,
    get bytes(): Uint8Array {
      return assigned ?? content.bytes;
    },
    set bytes(bytes: Uint8Array) {
      assigned = bytes;
      onDisk.delete(asset);
    },
  };
  onDisk.set(asset, content);
  return asset;
}

/** An asset's `bytes`, or for a large file a stand-in that has not read them. Both have `length` and `subarray`, and `digest` takes both. */
export function contentOf(asset: Pick<Asset, "bytes">): Content {
  return onDisk.get(asset) ?? asset.bytes;
}
