/** Bounds far above real use, so that a runaway input fails at once and by name. */
export const limits = {
  textFileBytes: 32 * 2 ** 20,
  /** An asset above this size stays on disk until its bytes are needed. */
  eagerAssetBytes: 2 * 2 ** 20,
  assetBytes: 256 * 2 ** 20,
  dataDepth: 100,
  /** Values in one data file or front matter once its YAML aliases are expanded. */
  dataValues: 5_000_000,
  includeDepth: 100,
  markdownDepth: 100,
  expressionLength: 4000,
} as const;
