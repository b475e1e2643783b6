/**
 * Builds `dist/` as a mirror of the tree: kernels become WebAssembly, other TypeScript becomes JavaScript, and the
 * remaining files are copied. Only what changed is built again, and types are left to `npm run types`, so that a
 * small board can build its own firmware.
 */
import { copyFileSync, chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { bundle, BUNDLE_FOLDER } from './bundle.js';
import { FONT_OUTPUTS, packFont } from './font.js';

const ROOTS = ['firmware', 'drivers', 'hal', 'ui', 'test'];
const KERNEL_FLAGS =
  '-O3 --runtime stub --enable simd,threads --importMemory --sharedMemory --noAssert --noExportMemory';
/** The page limit must equal that of the arena. */
const KERNEL_MEMORY = '--initialMemory 1 --maximumMemory 4096';

function filesUnder(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })) return [];
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.map((name) => join(folder, name)).filter((path) => statSync(path).isFile());
}

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isKernel = (path: string): boolean => path.includes('/kernels/') && !path.startsWith('test/');

function outputOf(source: string): string {
  return join('dist', source.replace(/\.ts$/, isKernel(source) ? '.wasm' : '.js'));
}

/** A kernel is as new as the newest file that it includes. */
function kernelChangedAt(source: string): number {
  const imports = [...readFileSync(source, 'utf8').matchAll(/from '(\.[^']+)'/g)];
  return Math.max(
    changedAt(source),
    ...imports.map(([, name]) => kernelChangedAt(join(dirname(source), `${name}.ts`))),
  );
}

async function compileKernel(source: string): Promise<void> {
  const asc = await import('assemblyscript/asc');
  const flags = `${KERNEL_FLAGS} ${KERNEL_MEMORY}`.split(' ');
  const { error, stderr } = await asc.main([source, '--outFile', outputOf(source), ...flags]);
  if (error) throw new Error(`kernel ${source} does not compile:\n${stderr.toString()}`);
}

// Files in `kernels/lib` are included by kernels, and are no modules of their own.
const sources = ROOTS.flatMap(filesUnder).filter((path) => !path.includes('/kernels/lib/') && !path.endsWith('.d.ts'));
const outputs = new Set([...sources.map(outputOf), ...FONT_OUTPUTS]);
for (const path of filesUnder('dist')) {
  if (!outputs.has(path) && !path.endsWith('.d.ts') && !path.startsWith(BUNDLE_FOLDER)) rmSync(path);
}

packFont();
const scripts: string[] = [];
for (const source of sources) {
  const output = outputOf(source);
  if (changedAt(output) > (isKernel(source) ? kernelChangedAt(source) : changedAt(source))) continue;
  mkdirSync(dirname(output), { recursive: true });
  if (isKernel(source)) await compileKernel(source);
  else if (source.endsWith('.ts')) scripts.push(source);
  else copyFileSync(source, output);
}
await build({ entryPoints: scripts, outdir: 'dist', outbase: '.', format: 'esm', target: 'es2023', charset: 'utf8' });
const newestScript = Math.max(...sources.filter((path) => path.endsWith('.ts')).map(changedAt));
if (scripts.length > 0 || changedAt(`${BUNDLE_FOLDER}/worker`) < newestScript) await bundle();
chmodSync('dist/firmware/cli/main.js', 0o755);
