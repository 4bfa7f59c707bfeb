// A transfer agent: sends a subscription, then its payment, and follows the order to its end.
// Usage: node transfer-agent.js FUND DATE
const { connect } = require('navstrike');

async function main(fundId, date) {
  const navstrike = await connect();
  const order = {
    id: `${date}-S1`,
    fundId,
    investorId: 'INV-1001',
    kind: 'subscribe',
    receivedAt: new Date(`${date}T07:30:00Z`),
    amount: '2500',
  };
  await navstrike.send('orders', [order]);

  // A payment that comes later is the order's next version.
  await navstrike.send('orders', [{ ...order, version: 2, paidAt: new Date(`${date}T09:00:00Z`) }]);

  for await (const step of navstrike.read('order-statuses', { follow: new AbortController().signal })) {
    if (step.fundId !== fundId || step.orderId !== order.id) continue;
    console.log(step.date, step.status, step.reason ?? '');
    if (['settled', 'cancelled', 'refused'].includes(step.status)) break;
  }
  await navstrike.close();
}

main(...process.argv.slice(2));
