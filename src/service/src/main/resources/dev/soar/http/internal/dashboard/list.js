// The first page: the experiments, a page at a time, and the latest rejects of them all.
import * as api from './api.js';
import { el, patch } from './dom.js';
import { isMonitor } from './estimates.js';
import { rejectsTable } from './events.js';
import { count, plural } from './format.js';
import { keepFresh } from './live.js';
import { badge, card, heading, pathOf, soft, table } from './parts.js';

const PAGE_SIZE = 25;

function result(status) {
  if (isMonitor(status)) return badge('monitor', 'accent');
  if (status.winner) return [status.winner, ' ', badge('winner')];
  return status.bestArm === null ? '–' : [status.bestArm, ' ', el('small', {}, 'best so far')];
}

const COLUMNS = [
  ['Experiment', 'name', (status) => el('a', { href: pathOf(status.id) }, status.id)],
  ['State', '', (status) => badge(status.state)],
  ['Policy', 'wide', (status) => status.policy],
  ['Decisions', 'number wide', (status) => count(status.rounds)],
  ['Rewards', 'number', (status) => count(status.rewards)],
  ['Result', 'prose', result],
];

const welcome = () =>
  el('section', { id: 'welcome', class: 'card roomy', hidden: true },
    el('h2', {}, 'No experiments yet'),
    soft('An experiment names the options to choose among (arms) and who can measure them (sources). ',
      'SOAR then decides which arm to try next, and which source to ask.'),
    el('div', { class: 'actions' }, el('a', { class: 'button primary', href: '#/new' }, 'Create your first experiment')),
    soft('Or from a terminal:'),
    el('pre', {}, `curl -X PUT ${new URL('api/experiments/river', location.href)} \\\n`
      + '  -d \'{"arms": ["north", "south"], "sources": ["probe-1", "probe-2"]}\''),
    soft('To watch one learn from simulated sensors, run ', el('code', {}, 'soar demo --keep-running'), '.'));

export function listPage(signal) {
  // The id after which each page starts, from the first page to the one shown.
  let starts = [''];
  let nextStart = null;
  const empty = welcome();
  const body = el('div', {}, soft('Loading…'));
  const tally = el('span', { id: 'tally', class: 'soft' });
  const rejects = el('div');
  const search = el('input', {
    type: 'search', placeholder: 'Find by name', 'aria-label': 'Find experiments by name', input: () => turnTo(['']),
  });
  const previous = el('button', { type: 'button', click: () => starts.length > 1 && turnTo(starts.slice(0, -1)) }, 'Previous');
  const next = el('button', { type: 'button', click: () => nextStart !== null && turnTo([...starts, nextStart]) }, 'Next');
  const list = el('section', { id: 'experiments', class: 'card' },
    el('div', { class: 'heading' }, tally, search, previous, next), body);
  const rejectsCard = card('rejects', 'Latest rejects', null, rejects);
  previous.hidden = next.hidden = rejectsCard.hidden = true;

  function turnTo(newStarts) {
    starts = newStarts;
    nextStart = null;
    refresh();
  }

  function show({ page, total, more }) {
    if (!page.length && starts.length > 1) return turnTo(starts.slice(0, -1));
    const skipped = (starts.length - 1) * PAGE_SIZE;
    const paged = more || skipped > 0;
    nextStart = more ? page.at(-1).id : null;
    list.hidden = total === 0 && !search.value;
    empty.hidden = !list.hidden;
    previous.hidden = next.hidden = !paged;
    previous.setAttribute('aria-disabled', skipped === 0);
    next.setAttribute('aria-disabled', !more);
    patch(tally, (paged ? `${count(skipped + 1)}–${count(skipped + page.length)} of ` : '') + plural(total, 'experiment'));
    patch(body, page.length ? table(COLUMNS, page, (status) => status.id) : soft('No experiment has that in its name.'));
  }

  const refresh = keepFresh(signal, 1000,
    () => api.experiments({ search: search.value.trim(), after: starts.at(-1), limit: PAGE_SIZE }), show);
  keepFresh(signal, 2000, () => api.activity(), (activity) => {
    rejectsCard.hidden = !activity.rejects.length;
    patch(rejects, rejectsTable(activity.rejects));
  });
  return [
    el('div', { class: 'heading' }, heading('Experiments'), el('a', { class: 'button primary', href: '#/new' }, 'New experiment')),
    empty, list, rejectsCard,
  ];
}
