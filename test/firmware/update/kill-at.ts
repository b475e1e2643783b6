/**
 * For `node --import`: kills the process at the KILL_AT-th change that it makes to a file, halfway through if that is
 * a write. With TRACE, lists every change and every flush in that file.
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { KILL_AT, TRACE } = process.env;
const WRITES = ['writeFileSync', 'appendFileSync'];
const { appendFileSync } = fs;
let steps = 0;
let isInside = false;

const changesNothing = (name, path) => name === 'fsyncSync' || name === (fs.existsSync(path) ? 'mkdirSync' : 'rmSync');

for (const name of [...WRITES, 'renameSync', 'unlinkSync', 'rmSync', 'mkdirSync', 'fsyncSync']) {
  const real = fs[name];
  fs[name] = (path, ...rest) => {
    if (isInside) return real(path, ...rest);
    isInside = true;
    try {
      if (TRACE)
        appendFileSync(TRACE, `${name} ${name === 'fsyncSync' ? fs.readlinkSync(`/proc/self/fd/${path}`) : path}\n`);
      if (changesNothing(name, path) || ++steps !== Number(KILL_AT)) return real(path, ...rest);
      if (WRITES.includes(name)) real(path, rest[0].slice(0, rest[0].length >> 1), rest[1]);
      process.kill(process.pid, 'SIGKILL');
    } finally {
      isInside = false;
    }
  };
}
syncBuiltinESMExports();
