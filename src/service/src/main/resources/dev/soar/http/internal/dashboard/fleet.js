// A monitor's own view: its sites, a page of charts at a time, and its probes ranked by trust.
import * as api from './api.js';
import { el, patch } from './dom.js';
import { isTroubled, sourceColumns } from './estimates.js';
import { count, level, plural } from './format.js';
import { keepFresh } from './live.js';
import { FIRST_ROWS, card, rosterCard, soft } from './parts.js';
import { siteChart } from './site.js';

const PAGE_SIZE = 6;
const SITES_NAMED = 3;

/** The reference, the sound probes from the quietest down, those not measured yet, and then the flagged. */
function byTrust({ sources, reference }) {
  const faults = (probe) => probe.flags.length || Number(isTroubled(probe));
  const variance = (probe) => probe.variance ?? Number.MAX_VALUE;
  return [...sources]
    .sort((a, b) => faults(a) - faults(b) || (b.id === reference) - (a.id === reference) || variance(a) - variance(b))
    .map((probe, place) => ({ ...probe, rank: place + 1 }));
}

function probeColumns(status, shown) {
  const [[, ...name], ...rest] = sourceColumns(status, shown);
  const sites = ({ arms }) =>
    (arms ? arms.slice(0, SITES_NAMED).join(', ') + (arms.length > SITES_NAMED || !arms.length ? '…' : '') : 'all');
  return [['Rank', 'rank wide', (probe) => count(probe.rank)], ['Probe', ...name], ['Sites', 'prose wide', sites], ...rest];
}

function sitesCard(signal, id) {
  let status = null;
  let page = 0;
  let charts = new Map();
  const legend = soft();
  const grid = el('div', { class: 'sites' });
  const tally = el('span', { class: 'soft' });
  const search = el('input', { type: 'search', placeholder: 'Find sites', 'aria-label': 'Find sites', input: () => turnTo(0) });
  const previous = el('button', { type: 'button', click: () => turnTo(page - 1) }, 'Previous');
  const next = el('button', { type: 'button', click: () => turnTo(page + 1) }, 'Next');
  const footer = el('div', { class: 'heading' }, tally, previous, next);

  function turnTo(wanted) {
    page = wanted;
    draw();
  }

  /** Where they take several pages, the sites of flagged probes come first. */
  function matching() {
    const found = status.arms.filter((site) => site.id.toLowerCase().includes(search.value.trim().toLowerCase()));
    const troubled = new Set(status.sources.filter(isTroubled).flatMap((probe) => probe.arms ?? []));
    return found.length > PAGE_SIZE ? found.sort((a, b) => troubled.has(b.id) - troubled.has(a.id)) : found;
  }

  /** Keeps the charts of the sites that stay, and frees the others. */
  function mount(names) {
    if (JSON.stringify(names) === JSON.stringify([...charts.keys()])) return;
    for (const [name, chart] of charts) if (!names.includes(name)) chart.life.abort();
    charts = new Map(names.map((name) => {
      const life = new AbortController();
      return [name, charts.get(name) ?? { life, ...siteChart(life.signal, name) }];
    }));
    grid.replaceChildren(...[...charts.values()].map((chart) => chart.element));
    refresh();
  }

  function draw() {
    const found = matching();
    const lastPage = Math.max(0, Math.ceil(found.length / PAGE_SIZE) - 1);
    page = Math.max(0, Math.min(page, lastPage));
    const skipped = page * PAGE_SIZE;
    const shown = found.slice(skipped, skipped + PAGE_SIZE);
    const probes = new Map(status.sources.map((probe) => [probe.id, probe]));
    mount(shown.map((site) => site.id));
    shown.forEach((site) => charts.get(site.id).showValue(site, status, probes));
    footer.hidden = search.hidden = status.arms.length <= PAGE_SIZE && !search.value;
    previous.setAttribute('aria-disabled', page === 0);
    next.setAttribute('aria-disabled', page === lastPage);
    patch(tally, shown.length ? `${count(skipped + 1)}–${count(skipped + shown.length)} of ${plural(found.length, 'site')}` : 'No sites match.');
    patch(legend, `The line is the fused value, in its ${level(status.confidence)} interval. The dots are raw readings.`);
  }

  const refresh = keepFresh(signal, 2000,
    () => Promise.all([...charts.keys()].map(async (name) => [name, await api.readings(id, name)])),
    (all) => all.forEach(([name, readings]) => charts.get(name)?.showReadings(readings)));
  signal.addEventListener('abort', () => charts.forEach((chart) => chart.life.abort()));

  return {
    element: card('sites', 'Sites', search, legend, grid, footer),
    show(newStatus) {
      status = newStatus;
      draw();
    },
  };
}

/** Its `show` takes a monitor's status, or null to hide the view and stop its requests. */
export function fleetView(signal, id) {
  const sites = sitesCard(signal, id);
  const flagged = rosterCard('flagged', 'Probes that need attention', 'probes');
  const probes = rosterCard('probes', 'Probes, by trust');
  const element = el('div', { class: 'stack', hidden: true }, sites.element, flagged.element, probes.element);
  return {
    element,
    show(monitor) {
      const status = monitor ?? { arms: [], sources: [] };
      const ranked = byTrust(status);
      const troubled = ranked.filter(isTroubled).reverse();
      element.hidden = !status.arms.length && !ranked.length;
      sites.element.hidden = !status.arms.length;
      probes.element.hidden = !ranked.length;
      // A long ranking would hide them at its end.
      flagged.element.hidden = !troubled.length || ranked.length <= FIRST_ROWS;
      sites.show(status);
      flagged.show(troubled, (shown) => probeColumns(status, shown));
      probes.show(ranked, (shown) => probeColumns(status, shown));
    },
  };
}
