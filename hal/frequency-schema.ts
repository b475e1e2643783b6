import { z } from 'zod';
import { messageOf } from './errors.js';
import { parseFrequency } from './frequency.js';

/** A broadcast frequency in a file that people type. Gives hertz. */
export const FREQUENCY = z.union([z.string(), z.number()]).transform((written, context) => {
  try {
    return parseFrequency(written);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return z.NEVER;
  }
});
