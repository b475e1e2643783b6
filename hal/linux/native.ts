import type { LibraryHandle } from 'koffi';
import { InputError, messageOf } from '../errors.js';

const firstLine = (error: unknown): string => messageOf(error).split('\n')[0];

/** Loads a package that is compiled on installation, and so may be missing. Only a board that needs it calls this. */
export async function loadAddon<Addon>(name: string, purpose: string, load: () => Promise<Addon>): Promise<Addon> {
  try {
    return await load();
  } catch (error) {
    const cure = 'install build-essential and python3, then install Skywave again';
    throw new InputError(
      `${purpose} needs the package ${name}, which is not built here (${firstLine(error)}): ${cure}`,
    );
  }
}

/** Loads one of the system's shared libraries. */
export async function loadLibrary(file: string, debianPackage: string): Promise<LibraryHandle> {
  try {
    return (await import('koffi')).default.load(file);
  } catch (error) {
    throw new Error(`cannot load ${file} (${firstLine(error)}): install the package ${debianPackage}`);
  }
}
