import * as z from 'zod';
import { messageOf } from './errors.js';
import { parseFrequency } from './frequency.js';

/** By this, a reader of files can tell where a frequency is wanted. */
export const FREQUENCY_NUMBER = z.number();

/** A broadcast frequency in a file that people type. Gives hertz. */
export const FREQUENCY = z.union([z.string(), FREQUENCY_NUMBER]).transform((written, context) => {
  try {
    return parseFrequency(written);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return z.NEVER;
  }
});
