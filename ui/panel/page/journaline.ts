import type { JournalinePage } from '../../../firmware/radio/state.js';
import { byId, element, replaceKeepingFocus } from './dom.js';
import type { Link } from './link.js';

export class JournalineBrowser {
  /** The ids of the pages below the root menu that led here. */
  private trail: number[] = [];
  private shown?: string;

  constructor(private readonly link: Link) {
    byId('page-back').onclick = () => this.walk(this.trail.slice(0, -1));
  }

  restart(): void {
    this.goTo([]);
  }

  show(id: number, page?: JournalinePage): void {
    const content = JSON.stringify([id, page]);
    if (id !== (this.trail.at(-1) ?? 0) || content === this.shown) return;
    this.shown = content;
    const absence = id === 0 ? 'This station has sent no pages.' : 'Waiting for this page…';
    replaceKeepingFocus(byId('page'), page ? this.render(page) : [element('p', { className: 'empty' }, absence)]);
  }

  private render({ kind, title, text, items }: JournalinePage): Node[] {
    const link = ({ label, target }: JournalinePage['items'][number]): Node => {
      const onclick = (): void => this.walk([...this.trail, target ?? 0]);
      return element('li', {}, element('button', { dir: 'auto', disabled: target === undefined, onclick }, label));
    };
    const row = ({ label }: { label: string }): Node =>
      element('tr', {}, ...label.split('\t').map((cell) => element('td', {}, cell)));
    return [
      element('h3', { dir: 'auto' }, title),
      ...(text ? [element('p', { dir: 'auto' }, text)] : []),
      ...(kind === 'menu' ? [element('ul', { className: 'rows' }, ...items.map(link))] : []),
      ...(kind === 'list' ? [element('table', { dir: 'auto' }, ...items.map(row))] : []),
    ];
  }

  private walk(trail: number[]): void {
    this.goTo(trail);
    byId('page').scrollTop = 0;
    byId('page').focus({ preventScroll: true });
  }

  private goTo(trail: number[]): void {
    this.trail = trail;
    byId('page-back').hidden = trail.length === 0;
    this.link.want({ page: trail.at(-1) ?? 0 });
  }
}
