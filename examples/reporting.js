// A reporting system: keeps each class's latest price, until the day that it waits for has come.
// Usage: node reporting.js FUND DATE
const { connect } = require('navstrike');

async function main(fundId, date) {
  const navstrike = await connect();
  const prices = new Map();

  for await (const event of navstrike.read('unit-prices', { follow: new AbortController().signal })) {
    if (event.fundId !== fundId) continue;
    // Compensation publishes a day again, with a higher revision, after the first.
    prices.set(`${event.date} ${event.classId}`, event);
    if (event.date === date) break;
  }

  for (const { date: day, classId, price, priceDecimals, currency, revision } of prices.values()) {
    console.log(`${day} class ${classId}: ${price.toFixed(priceDecimals)} ${currency} (revision ${revision})`);
  }
  await navstrike.close();
}

main(...process.argv.slice(2));
