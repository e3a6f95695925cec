// Shows the page that the address names. A page gives its elements, and stops when its signal aborts.
import * as api from './api.js';
import { el } from './dom.js';
import { experimentPage } from './experiment.js';
import { formPage } from './form.js';
import { listPage } from './list.js';
import { heading } from './parts.js';
import { raterPage } from './rater.js';

const ROUTES = [
  [/^(?:#\/?)?$/, listPage],
  [/^#\/new$/, () => formPage(null)],
  [/^#\/experiments\/([^/]+)$/, experimentPage],
  [/^#\/experiments\/([^/]+)\/edit$/, async (signal, id) => formPage(await api.definition(id))],
  [/^#\/experiments\/([^/]+)\/rate(?:\/([^/]+))?$/, async (signal, id, rater) => raterPage(signal, await api.definition(id), rater)],
];

const main = document.querySelector('main');
let visit = null;

async function build(signal) {
  try {
    for (const [pattern, page] of ROUTES) {
      const match = pattern.exec(location.hash);
      if (match) return await page(signal, ...match.slice(1).map((part) => part && decodeURIComponent(part)));
    }
    throw new Error('There is no page at this address.');
  } catch (failure) {
    return [el('section', { class: 'card roomy narrow' },
      heading('This page cannot be shown'),
      el('p', { class: 'problem' }, failure.message),
      el('div', { class: 'actions' },
        el('button', { type: 'button', click: open }, 'Try again'),
        el('a', { class: 'button', href: '#/' }, 'All experiments')))];
  }
}

async function open() {
  const first = !visit;
  visit?.abort();
  visit = new AbortController();
  const { signal } = visit;
  main.replaceChildren();
  const elements = await build(signal);
  if (signal.aborted) return;
  main.replaceChildren(...elements);
  const title = main.querySelector('h1');
  document.title = `${title.textContent} · SOAR`;
  // This tells a screen reader of the new page, and starts the Tab key from its top.
  if (!first) title.focus();
}

addEventListener('hashchange', open);
open();
