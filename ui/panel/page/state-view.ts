/** Puts the radio's state on the page. */
import type { Key } from '../../../drivers/inputs/input.js';
import type { RadioState, Settings, Source, Station } from '../../../firmware/radio/state.js';
import * as words from '../../wording.js';
import { wireKey } from './controls.js';
import { byId, element, replaceKeepingFocus, setText } from './dom.js';
import type { Link } from './link.js';

type Changed = (...parts: (keyof RadioState)[]) => boolean;

function showPlaying(state: RadioState): void {
  const { power, station, reception, text, notices } = state;
  const label = power === 'on' ? words.headline(state) : 'Standby';
  const source = [reception && words.sourceName(reception), words.codecText(state), station?.language];
  document.title = `${label} · Skywave`;
  setText('label', label);
  setText('source', power === 'on' ? source.filter(Boolean).join(' · ') : '');
  setText('text', power === 'on' ? words.subline(state) : '');
  setText('notices', notices.join('\n'));
  byId('text').dir = text?.direction ?? 'auto';
  byId('mute').ariaPressed = String(state.muted);
  byId('power').ariaPressed = String(power === 'on');
  const facts = words.receptionFacts(state);
  const fact = ([name, value]: string[]): Node => element('div', {}, element('dt', {}, name), element('dd', {}, value));
  byId('facts').replaceChildren(...facts.map(fact));
}

function showBanners(state: RadioState): void {
  const { announcement, update, text } = state;
  byId('announcement').hidden = !announcement;
  byId('announcement').classList.toggle('urgent', words.isAlarm(state));
  const parts = announcement ? [words.ANNOUNCEMENT_NAMES[announcement.kind], announcement.label, text?.text] : [];
  setText('announcement-text', parts.filter(Boolean).join(' · '));
  byId('update').hidden = !update;
  setText('update-text', update ? words.updateText(update) : '');
  Object.assign(byId('update-progress'), { hidden: update?.phase !== 'downloading', value: update?.progress ?? 0 });
  byId('install').hidden = update?.phase !== 'ready';
}

function showScan({ scan }: RadioState): void {
  setText('scan', scan ? 'Stop' : 'Scan');
  Object.assign(byId('scan-progress'), { hidden: !scan, value: scan?.progress ?? 0 });
}

function showSlide({ slide }: RadioState): void {
  const image = byId<HTMLImageElement>('slide');
  image.onload = image.onerror = (event) => (image.hidden = (event as Event).type === 'error');
  if (slide) Object.assign(image, { src: `/slide?serial=${slide.serial}`, alt: `Slide: ${slide.name}` });
  else Object.assign(image, { hidden: true, onload: null });
}

function showFollowing(state: RadioState): void {
  const { following, reception } = state;
  const playing = following?.phase === 'searching' ? undefined : reception;
  const chip = (source: Source, role = ''): Node =>
    element('li', { className: role }, words.sourceName(source), role && ` · ${role}`);
  const taken = [playing, following?.standby].map((source) => source && words.sourceName(source));
  const others = following?.alternatives.filter((source) => !taken.includes(words.sourceName(source))) ?? [];
  byId('following').hidden = !words.followingText(state) && !following?.standby && others.length === 0;
  setText('following-title', words.followingText(state) || 'Following');
  byId('sources').replaceChildren(
    ...(playing ? [chip(playing, 'playing')] : []),
    ...(following?.standby ? [chip(following.standby, 'ready')] : []),
    ...others.map((source) => chip(source)),
  );
}

function showStations(link: Link, { stations, station: chosen }: RadioState): void {
  const row = (station: Station): Node => {
    const onclick = (): void => link.command({ type: 'select', id: station.key });
    const properties = { onclick, ariaCurrent: String(station.key === chosen?.key) };
    const name = element('bdi', {}, words.stationName(station));
    return element('li', {}, element('button', properties, name, ' ', element('small', {}, words.sourceName(station))));
  };
  const advice = element('li', { className: 'empty' }, 'Scan to find stations.');
  replaceKeepingFocus(byId('stations'), stations.length > 0 ? stations.map(row) : [advice]);
}

/** Scrolls the list, and never the page, if the station that plays is out of sight. */
function revealStation(): void {
  const list = byId('stations');
  const frame = list.getBoundingClientRect();
  const row = list.querySelector('[aria-current=true]')?.getBoundingClientRect();
  if (row && (row.top < frame.top || row.bottom > frame.bottom)) list.scrollTop += row.top - frame.top - row.height;
}

/** The buttons are made once, since one may be held down while its station changes. */
function showPresets(link: Link, { presets, station: chosen }: RadioState): void {
  presets.forEach((station, index) => {
    const slot = index + 1;
    let button = byId('presets').children[index] as HTMLElement | undefined;
    if (!button) {
      button = element('button', {}, element('b', {}, String(slot)), element('small', { dir: 'auto' }));
      wireKey(link, byId('presets').appendChild(button), `preset-${slot}` as Key);
    }
    const name = station ? words.stationName(station) : '';
    button.children[1].textContent = button.title = name;
    button.ariaLabel = `Button ${slot}: ${name || 'empty'}`;
    button.ariaCurrent = String(Boolean(station && station.key === chosen?.key));
  });
}

function showSettings(link: Link, { settings }: RadioState): void {
  for (const setting of Object.keys(words.SETTING_NAMES) as (keyof Settings)[]) {
    const id = `setting-${setting}`;
    if (!byId(id)) {
      const onchange = (): void => link.command({ type: 'set', setting, on: byId<HTMLInputElement>(id).checked });
      const box = element('input', { id, type: 'checkbox', onchange });
      byId('settings').append(element('label', {}, box, words.SETTING_NAMES[setting]));
    }
    byId<HTMLInputElement>(id).checked = settings[setting];
  }
}

export function showState(link: Link, state: RadioState, changed: Changed): void {
  showPlaying(state);
  showBanners(state);
  showScan(state);
  showFollowing(state);
  if (changed('volume') && !byId('volume').matches(':active'))
    byId<HTMLInputElement>('volume').value = `${state.volume}`;
  if (changed('slide')) showSlide(state);
  if (changed('stations', 'station')) showStations(link, state);
  if (changed('station')) revealStation();
  if (changed('presets', 'station')) showPresets(link, state);
  if (changed('settings')) showSettings(link, state);
}
