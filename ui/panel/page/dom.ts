export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Strings among the children become text nodes, so nothing from the air is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves unchanged text alone, so that a screen reader does not say it again. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** Replaces a list's content, and keeps the keyboard's focus at the same place in it. */
export function replaceKeepingFocus(parent: HTMLElement, children: Node[]): void {
  const focused = [...parent.querySelectorAll('button')].findIndex((button) => button === document.activeElement);
  parent.replaceChildren(...children);
  parent.querySelectorAll('button')[focused]?.focus({ preventScroll: true });
}
