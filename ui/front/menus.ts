import type { Command } from '../../firmware/radio/commands.js';
import type { Settings, Station } from '../../firmware/radio/state.js';
import { message } from '../view.js';
import * as words from '../wording.js';
import { journalineScreen } from './journaline.js';
import { listScreen, pageScreen, type Controls, type Entry, type Screen } from './screen.js';
import { bandList } from './tuning.js';

function commandEntry(controls: Controls, label: string, command: Command): Entry {
  return { label, choose: () => controls.send(command) && controls.home() };
}

/** What needs an answer comes first, and what the station does not send is left out. */
export function mainMenu(controls: Controls): Screen {
  const opens = (label: string, screen: (controls: Controls) => Screen): Entry => ({
    label,
    choose: () => controls.open(screen(controls)),
  });
  const sends = (label: string, command: Command): Entry => commandEntry(controls, label, command);
  const entries = (): Entry[] => {
    const { announcement, update, text, slide, journalineSerial, following, notices, muted } = controls.radio.state;
    return [
      announcement && sends('End announcement', { type: 'cancel' }),
      opens('Stations', stationList),
      sends('Scan', { type: 'scan' }),
      opens('Tune', bandList),
      sends('Seek up', { type: 'seek', direction: 'up' }),
      sends('Seek down', { type: 'seek', direction: 'down' }),
      text?.text ? opens('Text', textPage) : undefined,
      journalineSerial === undefined ? undefined : opens('Journaline', journalineScreen),
      slide && opens('Slide', slideScreen),
      opens('Reception', receptionPage),
      following && opens('Following', followingPage),
      opens('Buttons', presetList),
      opens('Settings', settingsList),
      notices.length > 0 ? opens('Notices', noticesPage) : undefined,
      update && opens('Update', updateScreen),
      sends(muted ? 'Unmute' : 'Mute', { type: 'mute', on: !muted }),
      sends('Standby', { type: 'power', on: false }),
    ].filter((entry) => entry !== undefined);
  };
  return listScreen(controls, () => 'Menu', entries);
}

export function stationList(controls: Controls): Screen {
  const { radio } = controls;
  const entry = (station: Station): Entry => ({
    ...commandEntry(controls, words.stationName(station), { type: 'select', id: station.key }),
    key: station.key,
    value: station.kind === 'data' ? 'data' : station.bearer.toUpperCase(),
  });
  const entries = (): Entry[] =>
    radio.state.stations.length > 0
      ? radio.state.stations.map(entry)
      : [commandEntry(controls, 'Scan now', { type: 'scan' })];
  const title = (): string => (radio.state.stations.length > 0 ? 'Stations' : 'No stations');
  return listScreen(controls, title, entries, radio.state.station?.key);
}

export function storePreset(controls: Controls, slot: number): void {
  const { station } = controls.radio.state;
  if (!controls.send({ type: 'store', slot })) return;
  controls.home();
  controls.flash({ kind: 'gauge', title: `Stored on ${slot}`, value: station ? words.stationName(station) : '' });
}

export function recallPreset(controls: Controls, slot: number): void {
  if (!controls.radio.state.presets[slot - 1]) {
    controls.flash({ kind: 'gauge', title: `Button ${slot}`, value: 'Empty', hint: 'Hold it to store' });
  } else if (controls.send({ type: 'preset', slot })) controls.home();
}

/** Reaches every preset, however few buttons the radio has. */
function presetList(controls: Controls): Screen {
  const actions = (slot: number): Screen =>
    listScreen(
      controls,
      () => `Button ${slot}`,
      () => [
        { label: 'Play', choose: () => recallPreset(controls, slot) },
        { label: 'Store here', choose: () => storePreset(controls, slot) },
      ],
    );
  const entries = (): Entry[] =>
    controls.radio.state.presets.map((station, index) => ({
      label: station ? words.stationName(station) : 'Empty',
      key: String(index),
      value: `P${index + 1}`,
      choose: () => controls.open(actions(index + 1)),
    }));
  return listScreen(controls, () => 'Buttons', entries);
}

function settingsList(controls: Controls): Screen {
  const entries = (): Entry[] =>
    (Object.keys(words.SETTING_NAMES) as (keyof Settings)[]).map((setting) => {
      const on = controls.radio.state.settings[setting];
      const choose = (): boolean => controls.send({ type: 'set', setting, on: !on });
      return { label: words.SETTING_NAMES[setting], value: on ? 'on' : 'off', choose };
    });
  return listScreen(controls, () => 'Settings', entries);
}

export function receptionPage(controls: Controls): Screen {
  return pageScreen(controls, () => {
    const facts = words.receptionFacts(controls.radio.state).map(([label, value]) => ({ label, value }));
    return { title: 'Reception', paragraphs: facts.length > 0 ? facts : [{ label: 'Not tuned' }], smallPrint: true };
  });
}

function followingPage(controls: Controls): Screen {
  return pageScreen(controls, () => {
    const { following, reception } = controls.radio.state;
    const paragraphs = [
      { label: 'On', value: reception && following?.phase !== 'searching' ? words.sourceName(reception) : 'nothing' },
      ...(following?.standby ? [{ label: 'Ready', value: words.sourceName(following.standby) }] : []),
      ...(following?.alternatives ?? []).map((source) => ({ label: 'Also', value: words.sourceName(source) })),
    ];
    return { title: 'Following', paragraphs, smallPrint: true };
  });
}

function textPage(controls: Controls): Screen {
  return pageScreen(controls, () => ({ title: 'Text', paragraphs: [{ label: words.subline(controls.radio.state) }] }));
}

function noticesPage(controls: Controls): Screen {
  return pageScreen(controls, () => {
    const paragraphs = controls.radio.state.notices.map((notice) => ({ label: `- ${notice}` }));
    return { title: 'Notices', paragraphs, smallPrint: true };
  });
}

function slideScreen(controls: Controls): Screen {
  return {
    stays: true,
    view() {
      const { slide } = controls.radio.state;
      return slide ? { kind: 'slide', name: slide.name, slideSerial: slide.serial } : message('Slide', 'None yet');
    },
    turn: () => undefined,
    push: () => controls.back(),
  };
}

/** The cursor starts on "later", so that a push meant for something else never restarts the radio. */
export function updateScreen(controls: Controls): Screen {
  const { radio } = controls;
  const question = listScreen(
    controls,
    () => (radio.state.update ? words.updateText(radio.state.update) : 'Update'),
    () => [
      { label: 'Update later', choose: () => controls.home() },
      commandEntry(controls, 'Restart now', { type: 'install' }),
    ],
  );
  const ready = (): boolean => radio.state.update?.phase === 'ready';
  return {
    view() {
      const { update } = radio.state;
      if (!update) return message('Update', 'None is waiting');
      if (update.phase === 'failed') return message(words.updateText(update), 'The radio keeps its present version');
      if (ready()) return question.view();
      const { version, progress } = update;
      return { kind: 'gauge', title: `Update ${version}`, value: words.percent(progress), share: progress };
    },
    turn: (detents) => ready() && question.turn(detents),
    push: () => (ready() ? question.push() : controls.back()),
  };
}
