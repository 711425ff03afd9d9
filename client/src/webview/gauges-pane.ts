import type { Drawing, Gauge } from '@crashstop/server/protocol';
import { element } from './dom.js';

/** What the queues hold and how the rules stand, at the position in the diagram. */
export class GaugesPane {
  readonly root = element('div', { className: 'gauges' });

  show({ gauges, rows, hasQueues }: Drawing, position: number): void {
    const history = [...gauges, ...rows.slice(0, position).flatMap((row) => row.gauges ?? [])];
    const latest = (kind: Gauge['kind']): HTMLElement[] =>
      [...new Map(history.filter((gauge) => gauge.kind === kind).map((gauge) => [gauge.name, gauge])).values()]
        .filter(({ text }) => text !== '')
        .map(({ name, text, tone }) =>
          element('span', { className: `gauge ${tone}` }, element('b', {}, name), ` ${text}`),
        );
    const [queues, rules] = [latest('queue'), latest('rule')];
    this.root.replaceChildren(
      ...(hasQueues
        ? [group('Queues', queues.length > 0 ? queues : [element('span', { className: 'gauge' }, 'all empty')])]
        : []),
      ...(rules.length > 0 ? [group('Rules', rules)] : []),
    );
  }
}

function group(title: string, gauges: readonly HTMLElement[]): HTMLElement {
  return element('div', { role: 'group', ariaLabel: title }, element('small', {}, title), ...gauges);
}
