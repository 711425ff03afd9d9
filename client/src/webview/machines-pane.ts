import type { MachineView, RoleStanding } from '@crashstop/server/protocol';
import { element, parseSvg, scrollToShow } from './dom.js';
import { post } from './host.js';

/** Each role's state machine, with the role's present state lit. A machine is laid out once it is in sight. */
export class MachinesPane {
  private cards = new Map<string, Card>();
  /** Kept in sight, until the user goes to look at another. */
  private acting: Card | undefined;
  private readonly release = (): void => (this.acting = undefined);
  private readonly list = element('div', {
    className: 'cards',
    onwheel: this.release,
    onpointerdown: this.release,
    onkeydown: this.release,
  });
  private readonly observer = new IntersectionObserver(
    (entries) => {
      const inSight = new Map(entries.map((entry) => [entry.target, entry.isIntersecting]));
      for (const card of this.cards.values()) card.setInSight(inSight.get(card.root));
    },
    { root: this.list, rootMargin: '200px' },
  );

  readonly root = element(
    'details',
    { className: 'machines', open: true },
    element('summary', {}, 'State machines'),
    element('label', { className: 'enlarge' }, element('input', { type: 'checkbox' }), 'Enlarge'),
    this.list,
  );

  constructor() {
    new ResizeObserver(() => this.showActing()).observe(this.list);
  }

  /** The machine of `acting` is scrolled into sight. */
  show(standings: readonly RoleStanding[], acting: string | undefined): void {
    const roles = [...this.cards.keys()];
    if (roles.length !== standings.length || standings.some(({ role }, index) => role !== roles[index])) {
      this.observer.disconnect();
      this.cards = new Map(standings.map((standing) => [standing.role, new Card(standing)]));
      this.list.replaceChildren(...[...this.cards.values()].map((card) => card.root));
      for (const card of this.cards.values()) this.observer.observe(card.root);
    }
    for (const standing of standings) this.cards.get(standing.role)?.stand(standing);
    this.acting = acting === undefined ? undefined : this.cards.get(acting);
    this.showActing();
  }

  /** The protocol may have changed. The pictures stay until new ones arrive. */
  invalidate(): void {
    for (const card of this.cards.values()) card.invalidate();
  }

  receive(role: string, machine: MachineView | null): void {
    this.cards.get(role)?.draw(machine);
    // A picture that arrives changes its card's size, which moves the cards after it.
    this.showActing();
  }

  private showActing(): void {
    if (this.acting) scrollToShow(this.list, this.acting.root, { x: 12, y: 0 });
  }
}

class Card {
  private machine: MachineView | null = null;
  private isCurrent = false;
  private isInSight = false;
  private readonly status = element('span', { className: 'standing' });
  private readonly picture = element('div', { className: 'picture', tabIndex: 0, role: 'img' });
  private readonly omission = element('small');
  readonly root: HTMLElement;

  constructor(private standing: RoleStanding) {
    this.picture.ariaLabel = `State machine of ${standing.role}`;
    const caption = element('figcaption', {}, element('b', {}, standing.role), ' ', this.status);
    this.root = element('figure', {}, caption, this.picture, this.omission);
  }

  stand(standing: RoleStanding): void {
    this.standing = standing;
    this.status.textContent = this.status.title = standing.text;
    this.root.classList.toggle('crashed', standing.node === null);
    if (standing.node !== null && !this.machine?.nodes.includes(standing.node)) this.invalidate();
    this.light();
    this.fetch();
  }

  setInSight(isInSight = this.isInSight): void {
    this.isInSight = isInSight;
    this.fetch();
  }

  invalidate(): void {
    this.isCurrent = false;
  }

  draw(machine: MachineView | null): void {
    if (machine?.svg !== this.machine?.svg) this.picture.replaceChildren(machine ? parseSvg(machine.svg) : '');
    this.machine = machine;
    this.omission.textContent = machine?.omission ?? '';
    this.light();
  }

  private fetch(): void {
    if (this.isCurrent || !this.isInSight) return;
    this.isCurrent = true;
    post({ type: 'machine', role: this.standing.role, focus: this.standing.node });
  }

  private light(): void {
    this.picture.querySelector('.current')?.classList.remove('current');
    const state = this.picture.querySelector(`.state-${this.standing.node}`);
    state?.classList.add('current');
    const { clientWidth, clientHeight } = this.picture;
    if (state) scrollToShow(this.picture, state, { x: clientWidth / 2.5, y: Math.min(64, clientHeight / 4) });
  }
}
