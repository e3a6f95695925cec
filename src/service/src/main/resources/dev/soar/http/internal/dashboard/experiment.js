// One experiment: what it has learned, how that moved, and what it did last.
import * as api from './api.js';
import { chartCard } from './chart.js';
import { el, patch } from './dom.js';
import { armColumns, hasCosts, noiseOf, rankedArms, rankedSources, sourceColumns } from './estimates.js';
import { decisionsTable, rejectsTable } from './events.js';
import { count, level, number, plural } from './format.js';
import { keepFresh } from './live.js';
import { actions, badge, card, heading, pathOf, rosterCard, soft } from './parts.js';

const ARM_MEASURES = [
  { name: 'Mean', of: (arm) => arm.mean },
  { name: 'Chance best', of: (arm) => arm.chanceBest, share: true },
  { name: 'Readings', of: (arm) => arm.count },
];

const SOURCE_MEASURES = [
  { name: 'Share of queries', of: (source) => source.share, share: true },
  { name: 'Noise (SD)', of: noiseOf },
  { name: 'Offset', of: (source) => source.offset },
];

function figures(status) {
  const figure = (name, value, style) => el('div', {}, el('dt', {}, name), el('dd', { class: style }, value));
  return [
    status.winner
      ? figure(`Winner, at ${level(status.confidence)} confidence`, status.winner, 'good')
      : figure('Best arm so far (no winner yet)', status.bestArm ?? '–'),
    figure('Decisions', count(status.rounds)),
    figure('Rewards', count(status.rewards)),
    figure('Open', count(status.open)),
    figure('Expired', count(status.expired)),
    hasCosts(status) && figure('Spent', number(status.spent)),
  ];
}

function notices(status) {
  const notice = (text) => el('p', { class: 'notice' }, text);
  const idle = status.rounds === 0 && status.rewards === 0 && status.state === 'running';
  const route = new URL(`api/experiments/${encodeURIComponent(status.id).replaceAll("'", '%27')}`, location.href);
  return [
    status.state === 'parked' && notice(`This experiment is parked: ${status.reason}.`),
    ...status.notes.map(notice),
    status.pending > 0 && notice(`The intervals leave out ${plural(status.pending, 'decision')} whose windows are still open.`),
    status.sourcesDisagree && notice('The sources disagree by more than their noise explains.'),
    status.armsOmitted > 0 && notice(`The ${plural(status.armsOmitted, 'least promising arm')} did not fit in the status.`),
    idle && el('section', { class: 'card' },
      el('h2', {}, 'Waiting for its first request'),
      soft(el('a', { href: pathOf(status.id, '/rate') }, 'Rate an item yourself'), ', or ask for a decision and send back its reward:'),
      el('pre', {}, `curl -X POST '${route}/decisions'\ncurl '${route}/rewards' -d '{"decisionId": "…", "value": 1}'`)),
  ].filter(Boolean);
}

export function experimentPage(signal, id) {
  let paused = false;
  const { problem, guard } = actions();
  const about = soft('Loading…');
  const pause = el('button', { id: 'pause', type: 'button', click: guard(togglePause) }, 'Pause');
  const controls = el('div', { class: 'actions', hidden: true }, pause,
    el('a', { class: 'button', href: pathOf(id, '/edit') }, 'Edit'),
    el('a', { class: 'button', href: pathOf(id, '/rate') }, 'Rate items'));
  const totals = el('dl', { class: 'card figures' });
  const remarks = el('div', { class: 'stack' });
  const arms = rosterCard('arms', 'Arms');
  const sources = rosterCard('sources', 'Sources');
  const armChart = chartCard(signal, 'arm-chart', 'Arms over time', ARM_MEASURES);
  const sourceChart = chartCard(signal, 'source-chart', 'Sources over time', SOURCE_MEASURES);
  const decisions = el('div');
  const rejects = el('div');
  const pair = (...cards) => el('div', { class: 'pair' }, cards);
  const body = el('div', { class: 'stack', hidden: true }, totals, remarks,
    pair(arms.element, armChart.element),
    pair(sources.element, sourceChart.element),
    pair(card('decisions', 'Latest decisions', null, decisions), card('rejects', 'Latest rejects', null, rejects)));

  async function togglePause() {
    const wanted = !paused;
    const status = await api.amend(id, (definition) => ({ ...definition, paused: wanted }));
    show(status);
    refresh();
  }

  function show(status) {
    body.hidden = controls.hidden = !status;
    if (!status) {
      patch(about, 'There is no such experiment. It may have been deleted. ', el('a', { href: '#/' }, 'See all experiments'));
      return;
    }
    paused = status.state === 'paused' || status.state === 'parked';
    pause.hidden = status.state === 'finished';
    patch(pause, paused ? 'Resume' : 'Pause');
    const facts = [status.state !== 'parked' && status.reason, `policy ${status.policy}`, `goal: ${status.goal}`,
      plural(status.arms.length + status.armsOmitted, 'arm'), plural(status.sources.length, 'source')];
    patch(about, badge(status.state), ' ', facts.filter(Boolean).join(' · '));
    patch(totals, figures(status));
    patch(remarks, notices(status));
    remarks.hidden = !remarks.firstChild;
    arms.show(rankedArms(status), (shown) => armColumns(status, shown));
    sources.show(rankedSources(status), (shown) => sourceColumns(status, shown));
  }

  const refresh = keepFresh(signal, 1000, () => api.status(id), show);
  keepFresh(signal, 1500, () => api.activity(id), (activity) => {
    armChart.show(activity.times, activity.arms);
    sourceChart.show(activity.times, activity.sources);
    patch(decisions, decisionsTable(activity.decisions));
    patch(rejects, rejectsTable(activity.rejects));
  });
  return [el('div', { class: 'heading' }, el('div', { id: 'about' }, heading(id), about), controls), problem, body];
}
