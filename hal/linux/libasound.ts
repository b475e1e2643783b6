/** The few calls of libasound that are needed. Each returns a negative errno when it fails. */
import { loadLibrary } from './native.js';

const PROTOTYPES = {
  open: 'int snd_pcm_open(_Out_ void **pcm, const char *name, int stream, int mode)',
  close: 'int snd_pcm_close(void *pcm)',
  paramsSize: 'int snd_pcm_hw_params_sizeof()',
  paramsAny: 'int snd_pcm_hw_params_any(void *pcm, void *params)',
  setAccess: 'int snd_pcm_hw_params_set_access(void *pcm, void *params, int access)',
  setFormat: 'int snd_pcm_hw_params_set_format(void *pcm, void *params, int format)',
  setChannels: 'int snd_pcm_hw_params_set_channels(void *pcm, void *params, unsigned int channels)',
  setRate: 'int snd_pcm_hw_params_set_rate(void *pcm, void *params, unsigned int rate, int direction)',
  setPeriod:
    'int snd_pcm_hw_params_set_period_size_near(void *pcm, void *params, _Inout_ ulong *frames, int *direction)',
  setBuffer: 'int snd_pcm_hw_params_set_buffer_size_near(void *pcm, void *params, _Inout_ ulong *frames)',
  apply: 'int snd_pcm_hw_params(void *pcm, void *params)',
  start: 'int snd_pcm_start(void *pcm)',
  recover: 'int snd_pcm_recover(void *pcm, int error, int silent)',
  available: 'long snd_pcm_avail(void *pcm)',
  read: 'long snd_pcm_readi(void *pcm, void *frames, ulong count)',
  write: 'long snd_pcm_writei(void *pcm, const void *frames, ulong count)',
};

export type Libasound = Record<keyof typeof PROTOTYPES, (...values: unknown[]) => number> & {
  describe(error: number): string;
};

let loaded: Promise<Libasound> | undefined;

async function load(): Promise<Libasound> {
  const library = await loadLibrary('libasound.so.2', 'libasound2');
  // The library prints its complaints over the terminal unless it has a handler. Any function that does nothing serves.
  library.func('int snd_lib_error_set_handler(void *handler)')(library.symbol('snd_asoundlib_version'));
  const calls = Object.entries(PROTOTYPES).map(([name, prototype]) => [name, library.func(prototype)]);
  return { ...Object.fromEntries(calls), describe: library.func('const char *snd_strerror(int error)') };
}

export function loadLibasound(): Promise<Libasound> {
  return (loaded ??= load());
}
