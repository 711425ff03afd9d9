import assert from 'node:assert/strict';
import { test } from 'node:test';
import { explore } from 'crashstop/testing';
import { Order } from './generated/shop.js';
import { payment, shop, warehouse } from './roles.js';

test('whoever crashes, the stock falls only by what was shipped', async () => {
  const stock = { tea: 0, coffee: 0 };
  await explore(
    Order,
    {
      Buyer: async (start) => (await (await start.send('Shop', 'order', 'tea')).receive('Shop')).next,
      Shop: shop,
      Warehouse: warehouse(stock, () => undefined),
      Payment: payment(async () => 'receipt'),
    },
    {
      before: () => (stock.tea = 1),
      assert: ({ steps }) =>
        assert.equal(stock.tea, steps.some((step) => 'label' in step && step.label === 'ship') ? 0 : 1),
    },
  );
});
