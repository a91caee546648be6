// The form that asks for a quote.
import { call } from './api.js';
import { euros } from './euros.js';

const element = (id) => document.getElementById(id);
let newest = 0;

async function ask(sku) {
  // The server's router would take these for parts of the path, and answer about something else.
  if (/[/\\;]|^\.*$/.test(sku)) {
    throw new Error(`"${sku}" is no SKU. Try A-100`);
  }
  const start = performance.now();
  const { body, requestId } = await call('GET', `quotes/${encodeURIComponent(sku)}`);
  return { ...body, remembered: body.requestId !== requestId, millis: performance.now() - start };
}

function show({ quote, problem = '' }) {
  element('problem').textContent = problem;
  element('quote').hidden = !quote;
  if (quote) {
    element('origin').textContent = quote.remembered ? 'Remembered' : 'Computed';
    element('origin').className = quote.remembered ? 'hit' : 'miss';
    element('time').textContent = `${quote.millis.toFixed(1)} ms`;
    element('product').textContent = `${quote.name} (${quote.sku})`;
    element('price').textContent =
      `${euros.format(quote.price)}, ${quote.discountPercent}% off ${euros.format(quote.listPrice)}`;
    element('quote-id').textContent = quote.quoteId;
  }
}

element('ask').addEventListener('submit', async (event) => {
  event.preventDefault();
  const mine = ++newest;
  const outcome = await ask(element('sku').value.trim()).then(
    (quote) => ({ quote }),
    (error) => ({ problem: error.message }),
  );
  if (mine === newest) {
    show(outcome);
  }
});
