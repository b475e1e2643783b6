/** A file, flag or setting that the user must correct. Commands print its message and exit with 2. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file of that name is in the way',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Turns a failed file operation into a message such as `cannot read a.wav: permission denied`. */
export function fileError(verb: string, path: string, cause: unknown): InputError {
  const problem = FILE_PROBLEMS[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new InputError(`cannot ${verb} ${path}: ${problem}`, { cause });
}
