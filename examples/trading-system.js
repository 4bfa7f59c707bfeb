// A trading system: sends a day's fills, and amends one of them.
// Usage: node trading-system.js FUND DATE
const { connect } = require('navstrike');

async function main(fundId, tradeDate) {
  const navstrike = await connect();
  const fill = { fundId, tradeDate, kind: 'buy', instrumentId: 'HT' };

  // Decimals are text. An id is yours, and sending the same record again is harmless.
  const trades = [
    { ...fill, id: `${tradeDate}-1`, quantity: '100', price: '40.50' },
    { ...fill, id: `${tradeDate}-2`, quantity: '20', price: '40.60' },
  ];
  await navstrike.send('trades', trades);

  // The broker's confirmation brings the commission: the same id, with a higher version.
  await navstrike.send('trades', [{ ...trades[0], version: 2, costs: '5' }]);

  console.log(`Kafka has ${trades.length} trades. Any trigger sent from now on covers them.`);
  await navstrike.close();
}

main(...process.argv.slice(2));
