/** What a drive must achieve, measured on the output audio. */
import { openProgramme } from '../../../../firmware/sim/programmes/programme.js';
import { firstSoundSeconds, gapsIn, locate } from '../../../support/listening.js';

const WINDOW_SECONDS = 0.25;
const ALL_LAGS = [0, 10];

/** How far each cross-fade moved the programme, in milliseconds. Announcements are another programme. */
export function fadeErrorsMs(audio: Int16Array, switches, music: number): number[] {
  const programme = openProgramme({ music });
  const lagAt = (seconds: number) => locate(audio, seconds, programme, ALL_LAGS, 0.55).lagMs;
  return switches
    .filter(({ from, to, seconds }) => from.hz !== to.hz && seconds + 1 < audio.length / 96_000)
    .map(({ seconds }) => Math.abs(lagAt(seconds + 0.28) - lagAt(seconds - 0.56)));
}

/** What each quarter second after the first sound holds: the `music` that is wanted, the `decoy`'s, or neither. */
export function identify(audio: Int16Array, music: number, decoy: number) {
  const [wanted, unwanted] = [music, decoy].map((seed) => openProgramme({ music: seed }));
  const windows = [];
  let lag = 0;
  for (
    let seconds = firstSoundSeconds(audio);
    seconds + WINDOW_SECONDS < audio.length / 96_000;
    seconds += WINDOW_SECONDS
  ) {
    const fit = (programme, lags) => locate(audio, seconds, programme, lags, WINDOW_SECONDS);
    const near = fit(wanted, [lag - 0.03, lag + 0.1]);
    const own = near.score > 0.85 || near.gain === 0 ? near : fit(wanted, ALL_LAGS);
    if (own.score > 0.85) lag = own.lagMs / 1000;
    const foreign = own.score > 0.85 || own.gain === 0 ? 0 : fit(unwanted, [0, 4]).score;
    const holds = foreign > Math.max(0.9, own.score) ? 'decoy' : own.score > 0.35 ? 'music' : 'neither';
    windows.push({ seconds, holds });
  }
  return windows;
}

/** The time after the first sound without the programme: gaps, and windows that hold only noise. */
export function lostSpans(audio: Int16Array, windows): { seconds: number; ms: number }[] {
  const gaps = gapsIn(audio);
  const touchesGap = (seconds: number) =>
    gaps.some((gap) => gap.seconds < seconds + WINDOW_SECONDS && gap.seconds + gap.ms / 1000 > seconds);
  const noise = windows.filter(({ seconds, holds }) => holds !== 'music' && !touchesGap(seconds));
  return [...gaps, ...noise.map(({ seconds }) => ({ seconds, ms: 1000 * WINDOW_SECONDS }))];
}
