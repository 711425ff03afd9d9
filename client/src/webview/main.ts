import type { Drawing, Scene, SimulationSubject, RoleStanding, TraceSubject } from '@crashstop/server/protocol';
import type { Cause } from '../view/messages.js';
import { choiceOf, optionsOf, show, toolbarOf } from './controls.js';
import { button, element, replaceControls, withCode } from './dom.js';
import { GaugesPane } from './gauges-pane.js';
import { listen, post, remember } from './host.js';
import { MachinesPane } from './machines-pane.js';
import { SequencePane } from './sequence-pane.js';

const TAB_NAMES = { trace: 'Counterexample', simulation: 'Simulator' };

class Page {
  private scene: Scene | undefined;
  /** What each tab showed last, so that switching loses nothing. */
  private subjects = new Map<keyof typeof TAB_NAMES, TraceSubject | SimulationSubject>();

  private readonly tabs = element('nav');
  private readonly toolbar = element('div', { className: 'toolbar' });
  private readonly notice = element('p', { role: 'status' });
  private readonly options = element('div', { className: 'options', role: 'group', ariaLabel: 'Next steps' });
  private readonly sequence = new SequencePane(() => this.followPosition({ reveal: true }));
  private readonly gauges = new GaugesPane();
  readonly machines = new MachinesPane();
  private readonly panes = element('main', { hidden: true }, this.sequence.root, this.gauges.root, this.machines.root);

  constructor() {
    document.body.append(element('header', {}, this.tabs, this.toolbar), this.notice, this.options, this.panes);
  }

  render(scene: Scene, cause: Cause): void {
    const { subject, notice, notes = [], drawing } = scene;
    const before = cause === 'opened' || this.scene?.subject.kind !== subject.kind ? undefined : this.scene.drawing;
    const hadFocus = document.hasFocus() && document.activeElement !== document.body;
    this.scene = scene;
    if (cause === 'opened') this.subjects.clear();
    if (cause !== 'asked') this.machines.invalidate();

    this.renderTabs(scene);
    replaceControls(
      this.toolbar,
      toolbarOf(scene, () => this.sequence.position),
    );
    replaceControls(this.options, optionsOf(scene));
    this.notice.className = `notice ${notice.tone}`;
    this.notice.replaceChildren(
      element('b', {}, notice.heading),
      ' ',
      ...withCode(notice.text),
      ...notes.map((note) => element('small', {}, ...withCode(note))),
    );

    this.panes.inert = drawing === 'stale';
    if (drawing !== 'stale' || !before) this.panes.hidden = typeof drawing === 'string';
    this.machines.root.hidden = subject.kind === 'run';
    if (typeof drawing !== 'string') {
      const isSameRun = cause === 'edited' && typeof before === 'object' && before.body === drawing.body;
      this.sequence.show(drawing, isSameRun ? this.sequence.position : drawing.rows.length);
    }
    this.followPosition({ reveal: false });

    // The keyboard needs somewhere to go on from: in a new view, and when the control that it was on is gone.
    if (cause === 'opened' && !document.hasFocus())
      window.addEventListener('focus', this.focusFirstControl, { once: true });
    else if (cause === 'opened' || (hadFocus && document.activeElement === document.body)) this.focusFirstControl();
  }

  private readonly focusFirstControl = (): void => {
    const selectors =
      this.scene?.subject.kind === 'simulation' ? ['.options button', '.toolbar :enabled'] : ['.scroller'];
    selectors
      .flatMap((selector) => document.querySelector<HTMLElement>(selector) ?? [])
      .at(0)
      ?.focus({ preventScroll: true });
  };

  private renderTabs(scene: Scene): void {
    const { subject } = scene;
    const names = { ...TAB_NAMES, ...(choiceOf(scene)?.kind === 'witness' && { trace: 'Witness' }) };
    if (subject.kind === 'run') return this.tabs.replaceChildren();
    const { protocol } = subject;
    this.subjects.set(subject.kind, subject);
    const fresh = [
      { kind: 'trace', protocol },
      { kind: 'simulation', protocol, steps: [] },
    ] as const;
    const tabs = fresh.map((tab) =>
      button(names[tab.kind], () => show(this.subjects.get(tab.kind) ?? tab), {
        ariaPressed: `${tab.kind === subject.kind}`,
      }),
    );
    replaceControls(this.tabs, tabs);
  }

  /** Shows where the roles stand at the position in the diagram: in their machines, and in the source. */
  private followPosition({ reveal }: { reveal: boolean }): void {
    const drawing = this.scene?.drawing;
    if (typeof drawing !== 'object') return post({ type: 'highlight', standings: [] });
    const row = drawing.rows[this.sequence.position - 1];
    const standings = standingsAt(drawing, this.sequence.position);
    const atFault = this.sequence.position === drawing.rows.length ? drawing.atFault.at(0) : undefined;
    this.gauges.show(drawing, this.sequence.position);
    if (!this.machines.root.hidden) this.machines.show(standings, atFault ?? row?.moved[0]?.role);
    post({ type: 'highlight', standings });
    if (reveal && row?.location) post({ type: 'reveal', location: row.location });
  }
}

function standingsAt({ start, rows }: Drawing, position: number): RoleStanding[] {
  const history = [...start, ...rows.slice(0, position).flatMap(({ moved }) => moved)];
  return [...new Map(history.map((standing) => [standing.role, standing])).values()];
}

const page = new Page();
listen((message) => {
  if (message.type === 'machine') return page.machines.receive(message.role, message.machine);
  remember({ uri: message.uri, subject: message.scene.subject });
  page.render(message.scene, message.cause);
});
post({ type: 'ready' });
