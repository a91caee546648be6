// The live table, with its flush and disable buttons.
import { call } from './api.js';
import { plot } from './plot.js';

const element = (id) => document.getElementById(id);
// Rows are updated in place, so a button keeps the keyboard's focus.
const rows = new Map();
let newest = 0;

function say(target, text) {
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

async function act(action) {
  element('notice').textContent = await action().catch((error) => error.message);
  await refresh();
}

// Asked anew, since the last poll may be older than the first result that follows it.
async function isFollowed(name) {
  const { beans } = (await call('GET', 'actuator/once')).body;
  return Object.values(beans).flatMap(({ methods }) => Object.values(methods)).some(({ follows }) => follows.includes(name));
}

function addRow(bean, name) {
  const row = element('row').content.firstElementChild.cloneNode(true);
  const path = `actuator/once/${encodeURIComponent(bean)}`;
  row.dataset.bean = bean;
  row.querySelector('th').textContent = name;
  row.querySelector('.flush').ariaLabel = `Flush ${bean}`;
  row.querySelector('.flush').addEventListener('click', () => act(async () => {
    const { flushed } = (await call('DELETE', path)).body;
    const derived = await isFollowed(name) ? ' and of what follows it' : '';
    return `Flushed ${flushed} ${flushed === 1 ? 'entry' : 'entries'} of ${bean}${derived}`;
  }));
  row.querySelector('.switch').addEventListener('click', () => act(async () => {
    const wanted = row.dataset.enabled !== 'true';
    const { enabled } = (await call('POST', path, { enabled: wanted })).body;
    return enabled === wanted
      ? `${enabled ? 'Enabled' : 'Disabled'} ${bean}`
      : `${bean} stays disabled while the global switch is off`;
  }));
  element('methods').append(row);
  rows.set(name, row);
  return row;
}

function show(beans) {
  const totals = { hits: 0, misses: 0 };
  for (const [bean, { enabled, methods }] of Object.entries(beans)) {
    for (const [method, figures] of Object.entries(methods)) {
      const name = `${bean}.${method}`;
      const row = rows.get(name) ?? addRow(bean, name);
      const verb = enabled ? 'Disable' : 'Enable';
      row.dataset.enabled = enabled;
      row.querySelectorAll('[data-figure]').forEach((cell) => say(cell, String(figures[cell.dataset.figure])));
      say(row.querySelector('.state'), enabled ? 'On' : 'Off');
      say(row.querySelector('.switch'), verb);
      row.querySelector('.switch').ariaLabel = `${verb} ${bean}`;
      totals.hits += figures.hits;
      totals.misses += figures.misses;
    }
  }
  plot(totals);
}

async function refresh() {
  const mine = ++newest;
  try {
    const { body } = await call('GET', 'actuator/once');
    if (mine === newest) {
      show(body.beans);
      say(element('offline'), '');
    }
  } catch (error) {
    say(element('offline'), error.message);
  }
}

async function poll() {
  await refresh();
  setTimeout(poll, 1000);
}

poll();
