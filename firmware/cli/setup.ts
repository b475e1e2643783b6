import type { Command } from 'commander';
import { messageOf } from '../../hal/errors.js';
import { loadFdk, privateFdkFolder } from '../audio/fdk-library.js';
import { fetchFdk } from '../audio/fetch-fdk.js';

/** A missing library is no failure: everything but AAC audio works without it. */
async function setUp(): Promise<void> {
  if (await loadFdk().catch(() => undefined)) return;
  try {
    const folder = privateFdkFolder();
    const archive = fetchFdk(folder);
    await loadFdk();
    console.error(`Fetched ${archive} from this machine's package sources into ${folder}.`);
    console.error('It is under the Fraunhofer FDK AAC licence (see LICENSE there), which grants no patent rights.');
  } catch (error) {
    const cause = messageOf(error).trim().split('\n').at(-1);
    console.error(
      `No AAC audio until libfdk-aac2 (Debian non-free) is installed; all else works. Fetching it failed: ${cause}`,
    );
  }
}

export default function define(command: Command): void {
  command.addHelpText('after', '\nExample:\n  skywave setup').action(setUp);
}
