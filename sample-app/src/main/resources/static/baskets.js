// Two baskets with their quotes, and which of these results have gone since the page last asked.
import { call } from './api.js';
import { euros } from './euros.js';

const element = (id) => document.getElementById(id);
const BASKETS = [['A-100', 'A-200'], ['B-100', 'B-200']];
// Each run of a method makes a new id, so a result that still has its id was kept.
let ids = new Map();
let queue = Promise.resolve();

async function fetchResults() {
  const answers = await Promise.all(BASKETS.map((skus) => call('GET', `basket?skus=${skus}`)));
  return answers.flatMap(({ body }, index) => [
    { kind: 'basket', name: `Basket ${index + 1}`, id: body.basketId, amount: body.total },
    ...body.quotes.map((quote) => ({ kind: 'quote', name: `Quote ${quote.sku}`, id: quote.quoteId, amount: quote.price })),
  ]);
}

function line({ kind, name, amount }, went) {
  const item = element('result').content.firstElementChild.cloneNode(true);
  item.className = kind;
  item.querySelector('.name').textContent = name;
  item.querySelector('.amount').textContent = euros.format(amount);
  if (ids.has(name)) {
    item.querySelector('.fate').textContent = went ? 'Went' : 'Kept';
    item.querySelector('.fate').classList.add(went ? 'miss' : 'hit');
  }
  return item;
}

async function show() {
  const results = await fetchResults();
  const gone = results.filter(({ name, id }) => ids.has(name) && ids.get(name) !== id);
  element('results').replaceChildren(...results.map((result) => line(result, gone.includes(result))));
  if (ids.size > 0) {
    element('went').textContent = gone.length === 0
      ? 'Every result was kept.'
      : `Went and were computed again: ${gone.map(({ name }) => name).join(', ')}.`;
  }
  ids = new Map(results.map(({ name, id }) => [name, id]));
}

// One action at a time, so that each is compared with the one before.
function act(action) {
  queue = queue.then(action).then(() => '', (error) => error.message).then((problem) => {
    element('basket-problem').textContent = problem;
  });
}

element('total').addEventListener('click', () => act(show));
element('reprice').addEventListener('submit', (event) => {
  event.preventDefault();
  const sku = element('priced').value;
  const listPrice = element('list-price').valueAsNumber;
  act(async () => {
    if (ids.size === 0) {
      await show();
    }
    await call('PUT', `prices/${sku}`, { listPrice });
    await show();
  });
});
