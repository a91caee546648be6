// Changes a price where Once cannot see it, and asks for its label until a checked hit has found that.
import { call } from './api.js';
import { euros } from './euros.js';

const element = (id) => document.getElementById(id);
const SKU = 'B-200';
const MOST_TRIES = 200;
let busy = false;

const price = async () => (await call('GET', `labels/${SKU}`)).body.listPrice;
const checks = async () => (await call('GET', 'actuator/once/shelfService')).body.methods.label.verifications;

function step(text) {
  const item = document.createElement('li');
  item.textContent = text;
  element('steps').append(item);
}

// Once waits a second for a flush that would explain the difference.
async function awaitVerdict(before) {
  for (let tries = 0; tries < 40; tries++) {
    const now = await checks();
    if (now.different > before.different) {
      return `Once reported a difference in ${now.lastDifference.path}, and flushed that label.`;
    }
    await new Promise((resolve) => setTimeout(resolve, 250));
  }
  return 'Once reported nothing: the bean is disabled, or a flush came in between.';
}

async function demonstrate() {
  const before = await checks();
  const old = await price();
  const listPrice = old < 1000 ? Math.floor(old) + 1 : 95;
  await call('PUT', `unseen-prices/${SKU}`, { listPrice });
  step(`Another program changed ${SKU} from ${euros.format(old)} to ${euros.format(listPrice)}.`);
  let wrong = 0;
  while (wrong < MOST_TRIES && await price() === old) {
    wrong++;
  }
  step(`${wrong} ${wrong === 1 ? 'call' : 'calls'} got the old price before one ran the query again.`);
  step(await awaitVerdict(before));
  await call('DELETE', 'actuator/once?tables=product');
  step('Quotes are not checked, so this page then flushed the table product.');
}

element('unseen').addEventListener('click', async () => {
  if (!busy) {
    busy = true;
    element('steps').replaceChildren();
    element('check-problem').textContent = await demonstrate().then(() => '', (error) => error.message);
    busy = false;
  }
});
