// The pieces that several pages share.
import { el, patch, svg } from './dom.js';
import { count, percent } from './format.js';

const TONES = { running: 'good', active: 'good', winner: 'good', paused: 'warn', silent: 'warn', quarantined: 'bad',
  parked: 'bad' };
export const FIRST_ROWS = 10;
const MORE_ROWS = 500;

export const pathOf = (id, page = '') => `#/experiments/${encodeURIComponent(id)}${page}`;

export const heading = (text) => el('h1', { tabindex: -1 }, text);

export const soft = (...content) => el('p', { class: 'soft' }, ...content);

export const badge = (word, tone = TONES[word]) => el('span', { class: `badge ${tone ?? ''}` }, word);

export const meter = (share) => [
  svg('svg', { class: 'meter', 'aria-hidden': 'true' }, svg('rect', { width: percent(share), height: '100%' })),
  el('span', {}, percent(share)),
];

export const card = (id, title, controls, ...content) =>
  el('section', { id, class: 'card', 'aria-label': title },
    el('div', { class: 'heading' }, el('h2', {}, title), controls), ...content);

export const field = (label, control, hint) =>
  el('label', { class: 'field' }, el('span', {}, label), control, hint && el('small', {}, hint));

/** A column is [heading, classes, cell]. The class `wide` leaves it out on a phone. */
export const table = (columns, rows, keyOf) =>
  el('div', { class: 'scroll' },
    el('table', {},
      el('thead', {}, el('tr', {}, columns.map(([title, style]) => el('th', { scope: 'col', class: style }, title)))),
      el('tbody', {}, rows.map((row) =>
        el('tr', { 'data-key': keyOf?.(row) }, columns.map(([, style, cell]) => el('td', { class: style }, cell(row))))))));

/** A card of named rows, which shows the first few and lets the reader find the rest. */
export function rosterCard(id, title, noun = id) {
  let rows = [];
  let columnsFor;
  let limit = FIRST_ROWS;
  const body = el('div');
  const tally = el('span', { class: 'soft' });
  const search = el('input', { type: 'search', placeholder: `Find ${noun}`, 'aria-label': `Find ${noun}`, input: draw });
  const more = el('button', { type: 'button', click: toggle });
  const footer = el('div', { class: 'heading' }, tally, more);
  const matching = () => rows.filter((row) => row.id.toLowerCase().includes(search.value.trim().toLowerCase()));

  function toggle() {
    limit = limit < matching().length ? limit + MORE_ROWS : FIRST_ROWS;
    draw();
  }

  function draw() {
    const found = matching();
    const shown = found.slice(0, limit);
    search.hidden = rows.length <= FIRST_ROWS && !search.value;
    footer.hidden = found.length <= FIRST_ROWS;
    patch(tally, `${count(shown.length)} of ${count(found.length)} ${noun}`);
    patch(more, shown.length < found.length ? 'Show more' : 'Show fewer');
    patch(body, shown.length ? table(columnsFor(shown), shown) : soft(`No ${noun} ${rows.length ? 'match' : 'yet'}.`));
  }

  return {
    element: card(id, title, search, body, footer),
    show(newRows, newColumnsFor) {
      rows = newRows;
      columnsFor = newColumnsFor;
      draw();
    },
  };
}

/** A place for an action's error, and a wrapper that runs one action at a time and reports to it. */
export function actions() {
  const problem = el('p', { class: 'problem', role: 'alert' });
  let busy = false;
  const guard = (action) => async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    // A disabled button would lose the keyboard's focus.
    const button = event.submitter ?? event.currentTarget;
    button.setAttribute('aria-disabled', 'true');
    problem.textContent = '';
    try {
      await action(event);
    } catch (failure) {
      problem.textContent = failure.message;
      problem.scrollIntoView({ block: 'nearest' });
    } finally {
      busy = false;
      button.removeAttribute('aria-disabled');
    }
  };
  return { problem, guard };
}
