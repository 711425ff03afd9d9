/** Strings among `children` become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

export function button(
  label: string,
  onclick: () => void,
  properties: Partial<HTMLButtonElement> = {},
): HTMLButtonElement {
  return element('button', { onclick, ...properties }, label);
}

/** In the server's messages, backticks mark code. */
export function withCode(message: string): (Node | string)[] {
  return message.split(/`([^`]*)`/).map((part, index) => (index % 2 === 0 ? part : element('code', {}, part)));
}

export function parseSvg(source: string): Element {
  return document.importNode(new DOMParser().parseFromString(source, 'image/svg+xml').documentElement, true);
}

/** Replaces a group of controls. If one had the focus, it goes to the new one in that place, or else the first. */
export function replaceControls(container: HTMLElement, controls: readonly HTMLElement[]): void {
  const focusable = (): HTMLButtonElement[] => [
    ...container.querySelectorAll<HTMLButtonElement>('button, select, input'),
  ];
  const index = document.hasFocus() ? focusable().findIndex((control) => control === document.activeElement) : -1;
  container.replaceChildren(...controls);
  if (index >= 0) [focusable()[index], ...focusable()].find((control) => control && !control.disabled)?.focus();
}

/**
 * Scrolls `pane` just enough to show `target` with room around it; if it is too large, its start wins.
 * `covered` is the height of what hides the pane's top.
 */
export function scrollToShow(pane: Element, target: Element, room: { x: number; y: number }, covered = 0): void {
  const [outer, inner] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
  const shift = (before: number, after: number, margin: number): number =>
    Math.min(before - margin, Math.max(0, after + margin));
  pane.scrollBy(
    shift(inner.left - outer.left, inner.right - outer.left - pane.clientWidth, room.x),
    shift(inner.top - outer.top - covered, inner.bottom - outer.top - pane.clientHeight, room.y),
  );
}
