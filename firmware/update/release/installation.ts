/** Finds the files that an installation needs in order to run by itself, wherever npm has put its packages. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../../hal/errors.js';
import { decodeHeader } from '../../remote/message.js';
import { readFile, walk } from '../disk.js';
import { ENTRY_POINT } from '../slots.js';

const OWN = ['package.json', 'LICENSE', 'dist', 'docs', 'systemd'];
/** Our tests, what only compilers read, and addons for other systems. */
const UNNEEDED =
  /^dist\/test\/|\.(map|d\.[cm]?ts)$|^node_modules\/.*\/(build|prebuilds)\/(darwin|win32|android)[^/]*\//;

interface Package {
  /** Where it is, with links followed. */
  folder: string;
  /** Where it goes in the release. */
  place: string;
}

export function readPackageJson(folder: string): Record<string, unknown> {
  const path = join(folder, 'package.json');
  const fields = decodeHeader(readFile(path) ?? Buffer.alloc(0));
  if (!fields) throw new InputError(`${path} is missing or damaged: install Skywave again`);
  return fields;
}

/** The folder, from `folder` upwards, in whose node_modules Node would find the package. */
function holderOf(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, 'node_modules', name, 'package.json'))) return folder;
  return folder === dirname(folder) ? undefined : holderOf(name, dirname(folder));
}

function dependenciesOf({ folder }: Package): { name: string; holder: string }[] {
  const { dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } = readPackageJson(folder);
  const names = (table: unknown): string[] => Object.keys(table ?? {});
  const peers = names(peerDependencies).filter((name) => !names(peerDependenciesMeta).includes(name));
  return [...names(dependencies), ...names(optionalDependencies), ...peers].flatMap((name) => {
    const holder = holderOf(name, folder);
    if (holder) return { name, holder };
    if (names(optionalDependencies).includes(name) || peers.includes(name)) return [];
    throw new InputError(`${folder} needs the package ${name}, which is not installed: run "npm install"`);
  });
}

/** A package keeps its place below the one that holds it. One from outside goes on top, if its name is free there. */
function packagesOf(root: Package): Package[] {
  const packages = [root];
  const at = (place: string): Package | undefined => packages.find((one) => one.place === place);
  for (const parent of packages) {
    for (const { name, holder } of dependenciesOf(parent)) {
      const folder = realpathSync(join(holder, 'node_modules', name));
      const usual = join(packages.find((one) => one.folder === holder)?.place ?? '', 'node_modules', name);
      const place = (at(usual)?.folder ?? folder) === folder ? usual : join(parent.place, 'node_modules', name);
      if (!at(place)) packages.push({ folder, place });
    }
  }
  return packages.slice(1);
}

/** From each path in the release to the file that it is made of, in order. */
export function filesOfInstallation(installation: string): [path: string, source: string][] {
  if (!existsSync(join(installation, ENTRY_POINT)))
    throw new InputError(`${installation} is not a built Skywave: it has no ${ENTRY_POINT}`);
  const root = { folder: realpathSync(installation), place: '' };
  const files = new Map<string, string>();
  const add = (path: string, source: string): void => {
    if (!UNNEEDED.test(path) && statSync(source, { throwIfNoEntry: false })?.isFile()) files.set(path, source);
  };
  const own = OWN.map((place) => ({ folder: join(root.folder, place), place }));
  for (const { folder, place } of [...own, ...packagesOf(root)]) {
    add(place, folder);
    if (files.has(place)) continue;
    for (const [path] of walk(folder))
      if (!path.startsWith('node_modules/')) add(join(place, path), join(folder, path));
  }
  return [...files].sort(([a], [b]) => (a < b ? -1 : 1));
}
