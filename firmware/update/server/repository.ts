/** The files that a server hands out: TUF's metadata, and the releases in its bundles. */
import { InputError } from '../../../hal/errors.js';
import { sha256 } from '../disk.js';
import { filesOf } from '../protocol.js';
import { Bundle } from '../release/bundle.js';
import { encodeMetadata, type Keys, type Targets } from '../release/keys.js';
import { LABEL, type Label } from '../release/manifest.js';
import { compareVersions } from '../version.js';

export interface Release extends Label {
  target: string;
  bundle: Bundle;
}

/** Each targets.json lists all releases so far, so the latest serves for every bundle. */
function latestTargets(keys: Keys, bundles: Bundle[]): Targets | undefined {
  const all = [keys.targets, ...bundles.map(({ targets }) => targets)];
  const verified = all.flatMap((bytes) => keys.verifiedTargets(bytes) ?? []);
  return verified.sort((a, b) => b.signed.version - a.signed.version).at(0);
}

function releasesIn(bundle: Bundle, targets: Targets | undefined): Release[] {
  const hash = sha256(bundle.manifest);
  const files = Object.values(targets?.signed.targets ?? {}).filter(({ hashes }) => hashes.sha256 === hash);
  return files.map(({ custom, path }) => ({ ...LABEL.parse(custom), target: path, bundle }));
}

export class Repository {
  /** The newest is first. */
  readonly releases: Release[];
  private readonly targets: Targets;
  private readonly snapshot: Buffer;
  private readonly small = new Map<string, Buffer>();

  constructor(
    private readonly keys: Keys,
    paths: string[],
  ) {
    const bundles = paths.map((path) => new Bundle(path));
    const targets = latestTargets(keys, bundles);
    const stranger = bundles.find((bundle) => releasesIn(bundle, targets).length === 0);
    if (stranger || !targets) {
      for (const bundle of bundles) bundle.close();
      throw new InputError(`${stranger?.path} has no signature by the keys in ${keys.folder}: pack it with those`);
    }
    this.releases = bundles.flatMap((bundle) => releasesIn(bundle, targets));
    this.releases.sort((a, b) => compareVersions(b.version, a.version));
    [this.targets, this.snapshot] = [targets, keys.snapshotOf(targets)];
    this.small.set('targets.json', encodeMetadata(targets)).set('snapshot.json', this.snapshot);
    keys.roots.forEach((root, index) => this.small.set(`${index + 1}.root.json`, root));
    for (const { target, bundle } of this.releases) this.small.set(target, bundle.manifest);
    this.renewTimestamp();
  }

  get expires(): string {
    return this.targets.signed.expires;
  }

  renewTimestamp(): void {
    this.small.set('timestamp.json', this.keys.timestampOf(this.targets, this.snapshot));
  }

  /** A name is only ever looked up, and never becomes a path. */
  read(name: string, offset: number, length: number): Buffer | undefined {
    const release = this.releases.find(({ target }) => filesOf(target) === name);
    return release?.bundle.readFiles(offset, length) ?? this.small.get(name)?.subarray(offset, offset + length);
  }

  close(): void {
    for (const bundle of new Set(this.releases.map(({ bundle }) => bundle))) bundle.close();
  }
}
