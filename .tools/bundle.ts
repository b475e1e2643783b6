/**
 * Joins the modules of the command, and those of its worker, into a few files each. Node spends a millisecond or more
 * on every module that it loads, which over two hundred of them is a large part of a short decoding.
 */
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { build, type Plugin } from 'esbuild';

export const BUNDLE_FOLDER = 'dist/bundle';
const ENTRIES = ['firmware/cli/main', 'firmware/cli/pipeline/worker'];
/** The one package that goes in too: most of it is never used, and loading all of it takes 11 MiB. */
const INCLUDED = 'zod';

/** Modules find their kernels and other files beside their own place in `dist`, so they must go on seeing that place. */
const ownPlace: Plugin = {
  name: 'own-place',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const place = `../../${relative('.', path).replace(/\.ts$/, '.js')}`;
      const source = readFileSync(path, 'utf8');
      return {
        loader: 'ts',
        contents: source.replaceAll('import.meta.url', `new URL('${place}', import.meta.url).href`),
      };
    }),
};

/** Each entry's own file in `dist` is replaced by one that starts its bundle. */
export async function bundle(): Promise<void> {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as Record<
    string,
    object
  >;
  rmSync(BUNDLE_FOLDER, { recursive: true, force: true });
  for (const entry of ENTRIES) {
    const outdir = `${BUNDLE_FOLDER}/${basename(entry)}`;
    await build({
      entryPoints: [`${entry}.ts`],
      outdir,
      bundle: true,
      splitting: true,
      preserveSymlinks: true,
      external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => name !== INCLUDED),
      platform: 'node',
      format: 'esm',
      target: 'es2023',
      plugins: [ownPlace],
    });
    const start = relative(dirname(`dist/${entry}`), `${outdir}/${basename(entry)}.js`);
    writeFileSync(`dist/${entry}.js`, `#!/usr/bin/env node\nimport '${start}';\n`);
  }
  copyFileSync(`node_modules/${INCLUDED}/LICENSE`, `${BUNDLE_FOLDER}/LICENSE-${INCLUDED}`);
}
