// One experiment: its result, what it has learned, how that moved, and what it did last.
import * as api from './api.js';
import { chartCard } from './chart.js';
import { el, patch, rendered } from './dom.js';
import { armColumns, compares, hasCosts, isMonitor, noiseOf, rankedArms, rankedSources, sourceColumns } from './estimates.js';
import { decisionsTable, rejectsTable } from './events.js';
import { fleetView } from './fleet.js';
import { count, number, plural, reward } from './format.js';
import { keepFresh } from './live.js';
import { actions, badge, card, heading, pathOf, rosterCard, soft } from './parts.js';

const armMeasures = (format, meanName = 'Mean', countName = 'Readings') => [
  {
    name: meanName,
    of: (arm) => arm.mean,
    write: (mean) => reward(mean, format()),
    tick: (mean) => (format() ? reward(mean, format()) : null),
  },
  { name: 'Chance best', of: (arm) => arm.chanceBest, share: true },
  { name: countName, of: (arm) => arm.count },
];

const SOURCE_MEASURES = [
  { name: 'Share of queries', of: (source) => source.share, share: true },
  { name: 'Noise (SD)', of: noiseOf },
  { name: 'Offset', of: (source) => source.offset },
];

const JUDGE_MEASURES = [
  SOURCE_MEASURES[0],
  { name: 'Sharpness', of: (judge) => judge.gain },
  { name: 'Lean', of: (judge) => judge.offset },
];

function figures(status) {
  const figure = (name, value) => el('div', {}, el('dt', {}, name), el('dd', {}, value));
  return [
    figure(isMonitor(status) ? 'Polls' : 'Decisions', count(status.rounds)),
    figure(isMonitor(status) ? 'Readings' : 'Rewards', count(status.rewards)),
    figure('Open', count(status.open)),
    figure('Expired', count(status.expired)),
    hasCosts(status) && figure('Spent', number(status.spent)),
  ];
}

function firstSteps(status) {
  const idle = status.rounds === 0 && status.rewards === 0 && status.state === 'running';
  const route = new URL(`api/experiments/${encodeURIComponent(status.id).replaceAll("'", '%27')}`, location.href);
  if (idle && (isMonitor(status) || !status.arms.length || !status.sources.length)) {
    return el('section', { class: 'card' },
      el('h2', {}, 'Waiting for its first reading'),
      soft('Map a topic of readings with a feed, or send one:'),
      el('pre', {}, `curl '${route}/rewards' -d '{"arm": "…", "source": "…", "value": 8.4}'`));
  }
  return idle && el('section', { class: 'card' },
    el('h2', {}, 'Waiting for its first request'),
    soft(el('a', { href: pathOf(status.id, '/rate') }, compares(status) ? 'Compare a pair yourself' : 'Rate an item yourself'), ', or ask for a decision and send back its reward:'),
    el('pre', {}, `curl -X POST '${route}/decisions'\ncurl '${route}/rewards' -d '{"decisionId": "…", "value": 1}'`));
}

/** Fills a part of the page, which takes no room while it is empty. */
function fill(part, content) {
  patch(part, content);
  part.hidden = !part.firstChild;
}

export function experimentPage(signal, id) {
  let paused = false;
  let latest = null;
  const { problem, guard } = actions();
  const about = soft('Loading…');
  const pause = el('button', { id: 'pause', type: 'button', click: guard(togglePause) }, 'Pause');
  const rate = el('a', { class: 'button', href: pathOf(id, '/rate') }, 'Rate items');
  const controls = el('div', { class: 'actions', hidden: true }, pause,
    el('a', { class: 'button', href: pathOf(id, '/edit') }, 'Edit'), rate);
  const totals = el('dl', { class: 'card figures' });
  const [opening, remarks, closing] = ['result', 'first-steps', 'details'].map((part) => el('div', { id: part, class: 'stack', hidden: true }));
  const arms = rosterCard('arms', 'Arms');
  const sources = rosterCard('sources', 'Sources');
  const armChart = chartCard(signal, 'arm-chart', 'Arms over time', armMeasures(() => latest?.format));
  const sourceChart = chartCard(signal, 'source-chart', 'Sources over time', SOURCE_MEASURES);
  const decisions = el('div');
  const rejects = el('div');
  const pair = (...cards) => el('div', { class: 'pair' }, cards);
  const sourceCards = pair(sources.element, sourceChart.element);
  const armCards = pair(arms.element, armChart.element);
  const fleet = fleetView(signal, id);
  const decisionsCard = card('decisions', 'Latest decisions', null, decisions);
  const body = el('div', { class: 'stack', hidden: true }, opening, remarks, totals,
    fleet.element, armCards, sourceCards, closing,
    pair(decisionsCard, card('rejects', 'Latest rejects', null, rejects)));

  async function togglePause() {
    const wanted = !paused;
    const status = await api.amend(id, (definition) => ({ ...definition, paused: wanted }));
    show(status);
    refresh();
    refreshResult();
  }

  function nameFigures(comparing) {
    patch(rate, comparing ? 'Compare pairs' : 'Rate items');
    armChart.setMeasures(comparing ? armMeasures(() => null, 'Strength', 'Comparisons') : armMeasures(() => latest?.format));
    sourceChart.setMeasures(comparing ? JUDGE_MEASURES : SOURCE_MEASURES);
  }

  function show(status) {
    if (compares(status) !== compares(latest)) nameFigures(compares(status));
    latest = status;
    body.hidden = controls.hidden = !status;
    const monitor = Boolean(status) && isMonitor(status);
    fleet.show(monitor ? status : null);
    if (!status) {
      patch(about, 'There is no such experiment. It may have been deleted. ', el('a', { href: '#/' }, 'See all experiments'));
      return;
    }
    paused = status.state === 'paused' || status.state === 'parked';
    pause.hidden = status.state === 'finished';
    patch(pause, paused ? 'Resume' : 'Pause');
    const facts = [status.state !== 'parked' && status.reason, !monitor && `policy ${status.policy}`, `goal: ${status.goal}`,
      plural(status.arms.length + status.armsOmitted, monitor ? 'site' : 'arm'),
      status.sources.length > 1 && plural(status.sources.length, monitor ? 'probe' : 'source')];
    patch(about, badge(status.state), ' ', facts.filter(Boolean).join(' · '));
    patch(totals, figures(status));
    fill(remarks, firstSteps(status));
    rate.hidden = armCards.hidden = monitor || !status.arms.length;
    sourceCards.hidden = monitor || status.sources.length < 2;
    decisionsCard.hidden = monitor && status.rounds === 0;
    if (monitor) return;
    arms.show(rankedArms(status), (shown) => armColumns(status, shown));
    sources.show(rankedSources(status), (shown) => sourceColumns(status, shown));
  }

  const refresh = keepFresh(signal, 1000, () => api.status(id), show);
  const refreshResult = keepFresh(signal, 1000, () => api.result(id), (result) => {
    fill(opening, rendered(result?.opening ?? ''));
    fill(closing, rendered(result?.closing ?? ''));
  });
  keepFresh(signal, 1500, () => api.activity(id), (activity) => {
    if (latest) armChart.show(activity.times, activity.arms, latest.arms.map((arm) => arm.id));
    sourceChart.show(activity.times, activity.sources);
    patch(decisions, decisionsTable(activity.decisions, latest?.sources.length > 1));
    patch(rejects, rejectsTable(activity.rejects));
  });
  return [el('div', { class: 'heading' }, el('div', { id: 'about' }, heading(id), about), controls), problem, body];
}
