import type {
  Drawing,
  RunSubject,
  Scene,
  SimulationSubject,
  Subject,
  TraceChoice,
  TraceSubject,
} from '@crashstop/server/protocol';
import { button, element } from './dom.js';
import { post } from './host.js';

/** With many roles, an even draw would be nearly all crashes. */
const CHANCE_OF_MISHAP = 0.1;

export function show(subject: Subject): void {
  post({ type: 'show', subject });
}

/** The simulation of the first `count` steps that are drawn, and then `more`. */
function simulation(
  { protocol }: TraceSubject | SimulationSubject,
  { rows }: Drawing,
  count: number,
  ...more: SimulationSubject['steps']
): Subject {
  return { kind: 'simulation', protocol, steps: [...rows.slice(0, count).flatMap(({ step }) => step ?? []), ...more] };
}

/** The controls above the picture. `position` tells how many steps the user has taken in it. */
export function toolbarOf(scene: Scene, position: () => number): HTMLElement[] {
  const { subject, drawing, choices = [] } = scene;
  if (subject.kind === 'run') return runControls(subject);
  if (subject.kind === 'simulation') return typeof drawing === 'string' ? [] : simulationControls(subject, drawing);
  if (drawing === 'stale') return [button('Check now', () => post({ type: 'check' }))];
  const choose = ({ property, rule }: TraceChoice): void => show({ ...subject, property, rule });
  const current = choiceOf(scene);
  if (!current) {
    return choices.map((choice) =>
      button(choice.property ? `Why not ${choice.property}?` : `Show the ${choice.title}`, () => choose(choice)),
    );
  }
  const list = element(
    'select',
    { ariaLabel: 'Property or rule', onchange: () => choose(choices[list.selectedIndex]) },
    ...choices.map((choice) => element('option', { selected: choice === current }, choice.title)),
  );
  if (drawing === 'none') return [list];
  const title = 'Take this run into the simulator, up to the selected step';
  return [list, button('Continue in the simulator', () => show(simulation(subject, drawing, position())), { title })];
}

/** The property or rule that a scene explains. */
export function choiceOf({ subject, choices }: Scene): TraceChoice | undefined {
  if (subject.kind !== 'trace') return undefined;
  return choices?.find(({ property, rule }) => property === subject.property && rule === subject.rule);
}

function simulationControls(subject: SimulationSubject, drawing: Drawing): HTMLElement[] {
  const { rows, options } = drawing;
  const takeRandomStep = (): void => {
    const wantsMishap = Math.random() < CHANCE_OF_MISHAP;
    const wanted = options.filter(({ step }) => (step.kind === 'crash' || step.kind === 'drop') === wantsMishap);
    const candidates = wanted.length > 0 ? wanted : options;
    show(simulation(subject, drawing, rows.length, candidates[Math.floor(Math.random() * candidates.length)].step));
  };
  return [
    button('Random step', takeRandomStep, { disabled: options.length === 0 }),
    button('Undo', () => show(simulation(subject, drawing, rows.length - 1)), { disabled: rows.length === 0 }),
    button('Reset', () => show(simulation(subject, drawing, 0)), { disabled: subject.steps.length === 0 }),
  ];
}

/** In a simulation, a button for each step that can come next. */
export function optionsOf({ subject, drawing }: Scene): HTMLElement[] {
  if (subject.kind !== 'simulation' || typeof drawing === 'string') return [];
  return drawing.options.map(({ step, text }) =>
    button(text, () => show(simulation(subject, drawing, drawing.rows.length, step)), { className: step.kind }),
  );
}

function runControls(subject: RunSubject): HTMLElement[] {
  const crashes = element('input', {
    type: 'checkbox',
    checked: subject.crashes,
    onchange: () => show({ ...subject, crashes: crashes.checked }),
  });
  const seed = element('input', {
    type: 'number',
    min: '0',
    required: true,
    value: `${subject.seed ?? 0}`,
    onchange: () => seed.reportValidity() && show({ ...subject, seed: seed.valueAsNumber }),
  });
  return [
    button('Run again', () => show({ ...subject, seed: undefined }), { title: 'Run with another seed' }),
    element('label', {}, crashes, 'With crashes'),
    element('label', {}, 'Seed', seed),
  ];
}
