import type { Finished, Player } from 'crashstop/runtime';
import { CENTS, type Item } from './catalogue.js';
import type { OrderPayment, OrderShop, OrderWarehouse } from './generated/shop.js';

export type Stock = Record<Item, number>;

export async function shop(start: OrderShop): Promise<Finished> {
  const order = await start.receive('Buyer');
  if (order.label === 'crash') {
    const cancelled = await order.next.send('Warehouse', 'cancel');
    return cancelled.send('Payment', 'cancel');
  }

  const [item] = order.payload;
  const reserving = await order.next.send('Warehouse', 'reserve', item);
  const shelf = await reserving.receive('Warehouse');
  if (shelf.label === 'soldOut') {
    const cancelled = await shelf.next.send('Payment', 'cancel');
    return cancelled.send('Buyer', 'sorry', `We are out of ${item}.`);
  }

  const charging = await shelf.next.send('Payment', 'charge', CENTS[item]);
  const payment = await charging.receive('Payment');
  if (payment.label === 'crash') {
    const released = await payment.next.send('Warehouse', 'release');
    return released.send('Buyer', 'sorry', `The payment service crashed, so the ${item} is back on the shelf.`);
  }

  const shipping = await payment.next.send('Warehouse', 'ship');
  return shipping.send('Buyer', 'shipped', ...payment.payload);
}

export function warehouse(stock: Stock, onChange: () => void): Player<OrderWarehouse> {
  return async (start) => {
    const request = await start.receive('Shop');
    if (request.label === 'cancel') return request.next;

    const [item] = request.payload;
    if (stock[item] === 0) return request.next.send('Shop', 'soldOut');
    stock[item]--;
    onChange();
    const reserved = await request.next.send('Shop', 'reserved');
    const verdict = await reserved.receive('Shop');
    if (verdict.label === 'release') stock[item]++;
    onChange();
    return verdict.next;
  };
}

export function payment(chargeCard: (cents: number) => Promise<string>): Player<OrderPayment> {
  return async (start) => {
    const request = await start.receive('Shop');
    if (request.label === 'cancel') return request.next;
    return request.next.send('Shop', 'paid', await chargeCard(...request.payload));
  };
}
