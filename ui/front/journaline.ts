import type { JournalinePage } from '../../firmware/radio/state.js';
import type { Row } from '../view.js';
import { listScreen, pageScreen, type Controls, type Entry, type Screen } from './screen.js';

const ROOT_PAGE = 0;

function paragraphsOf({ title, text, items }: JournalinePage): Row[] {
  const rows = items.map(({ label }) => {
    const [first, ...rest] = label.split('\t');
    return { label: first, value: rest.join(' ') || undefined };
  });
  return [{ label: title }, ...(text?.split('\n') ?? []).map((label) => ({ label })), ...rows];
}

/** A page is looked up each time that it is shown, so it appears when it arrives, and follows its updates. */
export function journalineScreen(controls: Controls, id = ROOT_PAGE): Screen {
  const page = (): JournalinePage | undefined => controls.radio.journalinePage(id);
  const links = (): Entry[] =>
    (page()?.items ?? []).map(({ label, target }, index) => ({
      label,
      key: String(index),
      value: target !== undefined && controls.radio.journalinePage(target) ? undefined : '...',
      choose: () => target !== undefined && controls.open(journalineScreen(controls, target)),
    }));
  const menu = listScreen(controls, () => page()?.title ?? '', links);
  const article = pageScreen(controls, () => {
    const found = page();
    return { title: 'Journaline', paragraphs: found ? paragraphsOf(found) : [{ label: 'Waiting for this page...' }] };
  });
  const shown = (): Screen => (page()?.kind === 'menu' ? menu : article);
  return {
    stays: true,
    view: () => shown().view(),
    turn: (detents) => shown().turn(detents),
    push: () => shown().push(),
  };
}
