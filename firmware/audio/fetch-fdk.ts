/** Gets FDK-AAC from the machine's own package mirrors, without root and without changing the system. */
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { FDK_FILE } from './fdk-library.js';

const PACKAGE = 'libfdk-aac2';
const APT = '/etc/apt';
const STEP_LIMIT_MS = 120_000;

/** Rewrites apt sources, in either of their syntaxes, to offer only the component that holds FDK. */
export function withComponent(sources: string, component: string): string {
  return sources
    .replace(/^(Components:).*$/gim, `$1 ${component}`)
    .replace(/^([ \t]*deb[ \t]+(?:\[[^\]]*\][ \t]*)?\S+[ \t]+\S+)[ \t]+[^#\s].*$/gm, `$1 ${component}`);
}

function copySources(to: string): void {
  const component = /^ID(_LIKE)?=.*ubuntu/m.test(readFileSync('/etc/os-release', 'utf8'))
    ? 'universe multiverse'
    : 'non-free';
  const parts = join(APT, 'sources.list.d');
  const files = [
    join(APT, 'sources.list'),
    ...(existsSync(parts) ? readdirSync(parts).map((name) => join(parts, name)) : []),
  ];
  for (const [index, file] of files.filter((path) => /\.(list|sources)$/.test(path) && existsSync(path)).entries()) {
    writeFileSync(join(to, `${index}-${basename(file)}`), withComponent(readFileSync(file, 'utf8'), component));
  }
}

function download(work: string): string {
  for (const folder of ['sources', 'state/lists/partial', 'cache']) mkdirSync(join(work, folder), { recursive: true });
  copySources(join(work, 'sources'));
  // The system's hooks would refresh its own caches, so a later configuration file clears them.
  writeFileSync(
    join(work, 'apt.conf'),
    '#clear APT::Update::Pre-Invoke;\n#clear APT::Update::Post-Invoke;\n#clear APT::Update::Post-Invoke-Success;\n',
  );
  const options = [
    'Dir::Etc::SourceList=/dev/null',
    `Dir::Etc::SourceParts=${work}/sources`,
    `Dir::State=${work}/state`,
    `Dir::Cache=${work}/cache`,
    'Acquire::Languages=none',
  ].flatMap((option) => ['-o', option]);
  const apt = (...words: string[]): unknown =>
    execFileSync('apt-get', ['-qq', '-c', 'apt.conf', ...options, ...words], {
      cwd: work,
      stdio: 'pipe',
      timeout: STEP_LIMIT_MS,
    });
  try {
    apt('update');
  } catch {
    // Sources that have no such component fail, which does not matter if another has it.
  }
  apt('download', PACKAGE);
  return readdirSync(work).filter((name) => name.endsWith('.deb'))[0];
}

/** Puts the library and its licence in `folder`, and returns the name of the package file. */
export function fetchFdk(folder: string): string {
  mkdirSync(folder, { recursive: true });
  const work = mkdtempSync(join(folder, 'fetching-'));
  try {
    const archive = download(work);
    const root = join(work, 'root');
    execFileSync('dpkg-deb', ['-x', join(work, archive), root], { stdio: 'pipe' });
    const library = readdirSync(root, { recursive: true, encoding: 'utf8' }).find((path) =>
      path.includes(`${FDK_FILE}.`),
    );
    if (!library) throw new Error(`${archive} holds no ${FDK_FILE}`);
    copyFileSync(join(root, 'usr/share/doc', PACKAGE, 'copyright'), join(folder, 'LICENSE'));
    renameSync(join(root, library), join(folder, FDK_FILE));
    return archive;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
