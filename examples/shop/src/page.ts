// Plays the buyer in the browser, and shows what the processes do.
import type { Item } from './catalogue.js';
import { Order } from './generated/shop.js';
import type { Status } from './main.js';

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const say = (text: string): string => (element('outcome').textContent = text);
const post = async (path: string): Promise<string> => (await fetch(path, { method: 'POST' })).text();

async function buy(item: Item): Promise<void> {
  say(`Ordering ${item}…`);
  await Order.Buyer.play(await post('/order'), async (start) => {
    const ordered = await start.send('Shop', 'order', item);
    const reply = await ordered.receive('Shop');
    const [text] = reply.payload;
    say(reply.label === 'shipped' ? `Your ${item} is on its way. Receipt ${text}.` : `Sorry. ${text}`);
    return reply.next;
  });
}

function showList(id: string, lines: string[]): void {
  const items = lines.map((line) =>
    Object.assign(document.createElement('li'), {
      textContent: line,
      className: /down|crash/.test(line) ? 'down' : '',
    }),
  );
  element(id).replaceChildren(...items);
}

new EventSource('/status').onmessage = ({ data }) => {
  const { processes, steps }: Status = JSON.parse(data);
  const lines = Object.entries(processes).map(
    ([role, { pid, activity }]) => `${role}${pid ? ` (pid ${pid})` : ''}: ${activity}`,
  );
  showList('processes', lines);
  showList('steps', steps);
  element('kill').hidden = !processes.Payment?.pid;
  element('restart').hidden = !element('kill').hidden;
};

for (const item of ['tea', 'coffee'] as const)
  element(item).onclick = () => buy(item).catch((error) => say(error.message));
for (const action of ['kill', 'restart']) element(action).onclick = () => post(`/${action}`);
