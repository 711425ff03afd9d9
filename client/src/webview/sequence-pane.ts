import type { Drawing } from '@crashstop/server/protocol';
import { button, element, parseSvg, scrollToShow } from './dom.js';

const PAGE_STEPS = 10;
const ROOM_FOR_A_LANE = { x: 120, y: 40 };

/** The sequence diagram, and the position in it: how many of its steps have been taken. */
export class SequencePane {
  position = 0;
  private drawing: Drawing | undefined;
  private rows: Element[] = [];

  private readonly header = element('div', { className: 'lanes' });
  private readonly body = element('div');
  private readonly scroller = element(
    'div',
    {
      className: 'scroller',
      tabIndex: 0,
      role: 'listbox',
      ariaLabel: 'Steps',
      onkeydown: (event) => this.press(event),
    },
    this.header,
    this.body,
  );
  private readonly caption = element('span', { className: 'caption', ariaLive: 'polite' });
  private readonly fit = element('input', {
    type: 'checkbox',
    onchange: () => {
      this.scroller.classList.toggle('fit', this.fit.checked);
      this.moveTo(this.position);
    },
  });

  readonly root = element(
    'section',
    { className: 'sequence' },
    this.scroller,
    element(
      'div',
      { className: 'stepper' },
      button('↑', () => this.choose(this.position - 1), { ariaLabel: 'Previous step', title: 'Previous step (Up)' }),
      button('↓', () => this.choose(this.position + 1), { ariaLabel: 'Next step', title: 'Next step (Down)' }),
      this.caption,
      element('label', {}, this.fit, 'Fit width'),
    ),
  );

  /** `onChoose` is called when the user moves to a position. */
  constructor(private readonly onChoose: () => void) {
    new ResizeObserver(() => this.scrollToPosition()).observe(this.scroller);
  }

  show(drawing: Drawing, position: number): void {
    if (drawing.body !== this.drawing?.body || drawing.header !== this.drawing.header) this.draw(drawing);
    this.drawing = drawing;
    this.moveTo(position);
  }

  private draw({ header, body }: Drawing): void {
    this.header.replaceChildren(parseSvg(header));
    this.body.replaceChildren(parseSvg(body));
    this.rows = [...this.body.querySelectorAll('.row')];
    this.rows.forEach((row, index) => {
      Object.assign(row, { id: `step-${index + 1}`, role: 'option', onclick: () => this.choose(index + 1) });
    });
  }

  private choose(position: number): void {
    this.moveTo(position);
    this.onChoose();
  }

  private moveTo(wanted: number): void {
    const count = this.rows.length;
    const position = (this.position = Math.max(0, Math.min(wanted, count)));
    this.rows.forEach((row, index) => {
      row.ariaSelected = `${index + 1 === position}`;
    });
    const text = this.drawing?.rows[position - 1]?.text;
    this.caption.textContent = this.caption.title =
      position === 0 ? 'At the start' : `Step ${position} of ${count}: ${text}`;
    this.scroller.setAttribute('aria-activedescendant', position === 0 ? '' : `step-${position}`);
    this.scrollToPosition();
  }

  /** At the end, what matters most is below the last step: where the role at fault is left. */
  private scrollToPosition(): void {
    const { position } = this;
    const count = this.rows.length;
    const caption = this.rows[position - 1]?.lastElementChild;
    if (position === 0 || position === count)
      this.scroller.scrollTop = position === count ? this.scroller.scrollHeight : 0;
    const room = position === count ? { ...ROOM_FOR_A_LANE, y: 6 } : ROOM_FOR_A_LANE;
    if (caption) scrollToShow(this.scroller, caption, room, this.header.offsetHeight);
    if (position < count) return;
    // The first of them wins, if they do not all fit.
    for (const lane of [...this.header.querySelectorAll('rect.fault')].reverse())
      scrollToShow(this.scroller, lane, { x: 6, y: -Infinity });
  }

  private press(event: KeyboardEvent): void {
    const moves = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -PAGE_STEPS,
      PageDown: PAGE_STEPS,
      Home: -Infinity,
      End: Infinity,
      Enter: 0,
    };
    const move = new Map(Object.entries(moves)).get(event.key);
    if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.choose(this.position + move);
  }
}
