// One process, which plays one role in every session that main.ts sends it a seat for.
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { ItemSchema } from './catalogue.js';
import { Order } from './generated/shop.js';
import { payment, shop, warehouse } from './roles.js';

const stock = { tea: 5, coffee: 2 };
const report = (activity: string): unknown => process.send?.(activity);
const reportStock = (): unknown => report(`${stock.tea} tea and ${stock.coffee} coffee on the shelf`);

/** Slow enough to be killed halfway. */
async function chargeCard(cents: number): Promise<string> {
  report(`charging ${cents} cents…`);
  await setTimeout(4000);
  report('ready');
  return randomUUID().slice(0, 8);
}

const options = { schemas: { Item: ItemSchema } };
const services = {
  Shop: (seat: string) => Order.Shop.play(seat, shop, options),
  Warehouse: (seat: string) => Order.Warehouse.play(seat, warehouse(stock, reportStock)),
  Payment: (seat: string) => Order.Payment.play(seat, payment(chargeCard)),
};

export type Service = keyof typeof services;

const role = process.argv[2] as Service;
process.on('message', (seat: string) => services[role](seat).catch((error) => console.error(`${role}: ${error}`)));
process.on('disconnect', () => process.exit());
if (role === 'Warehouse') reportStock();
else report('ready');
