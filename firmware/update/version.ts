/** Releases are numbered X.Y.Z. */
export const VERSION = /^(0|[1-9]\d{0,8})\.(0|[1-9]\d{0,8})\.(0|[1-9]\d{0,8})$/;

/** Negative if `a` is the older. */
export const compareVersions = new Intl.Collator('en', { numeric: true }).compare;

/** What compiled packages depend on: `linux-arm64`, and Node's ABI number. */
export interface Platform {
  arch: string;
  abi: number;
}

export const THIS_PLATFORM: Platform = {
  arch: `${process.platform}-${process.arch}`,
  abi: Number(process.versions.modules),
};

export const samePlatform = (a: Platform, b: Platform): boolean => a.arch === b.arch && a.abi === b.abi;
