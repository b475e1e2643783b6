import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError, fileError } from '../../../hal/errors.js';
import { MAX_OBJECT_BYTES } from '../../data/limits.js';
import type { MotFile } from './mot.js';
import { drawSlide } from './slide.js';

/** A file that a description names, from `folder`. */
export function readMotFile(name: string, folder: string): MotFile {
  const path = resolve(folder, name);
  try {
    const found = statSync(path);
    const fits = found.isFile() && found.size > 0 && found.size <= MAX_OBJECT_BYTES;
    if (fits) return { name: basename(path), body: readFileSync(path) };
  } catch (error) {
    throw fileError('read', path, error);
  }
  throw new InputError(`cannot send ${path}: choose a file of 1 byte to ${MAX_OBJECT_BYTES >> 20} MiB`);
}

/** A picture file, or the picture that a seed draws. */
export function openSlide(slide: string | number, folder: string): MotFile {
  if (typeof slide === 'number') return { name: `slide-${slide}.png`, body: drawSlide(slide) };
  if (!/\.(png|jpe?g)$/i.test(slide)) throw new InputError(`${slide} cannot be a slide: choose a PNG or JPEG file`);
  return readMotFile(slide, folder);
}
