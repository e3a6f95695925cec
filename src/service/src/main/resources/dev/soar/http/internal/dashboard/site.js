// One site of a monitor: its fused value and band over time, drawn over its probes' raw readings.
import { COLOURS, lookAfter, options, sizeOf, themed } from './chart.js';
import { el, patch } from './dom.js';
import { healthBadges, isTroubled } from './estimates.js';
import { count, level, plural, reward } from './format.js';
import { soft } from './parts.js';
import { layOut } from './trace.js';
import uPlot from './uPlot.esm.js';

const DOT_RADIUS = 2;
const MARK_SIZE = 5;
const BAND_OPACITY = '2e';

/** Colours go by name. Where there are too few, the flagged probes get them, and the rest are grey. */
function coloursOf(names, probes) {
  const troubled = (name) => probes.has(name) && isTroubled(probes.get(name));
  const chosen = [...names].sort().sort((a, b) => troubled(b) - troubled(a)).slice(0, COLOURS.length);
  return new Map(chosen.sort().map((name, place) => [name, COLOURS[place]]));
}

/** A reading that is off the scale is a triangle at the edge. */
function drawDots(plot, { dots, range: [low, high] }, colours) {
  const { ctx } = plot;
  const fills = new Map([...colours].map(([name, colour]) => [name, themed(`--line-${colour}`)()]));
  const grey = themed('--edge')();
  ctx.save();
  ctx.globalAlpha = 0.7;
  for (const { time, value, source } of dots) {
    const x = plot.valToPos(time / 1000, 'x', true);
    const y = plot.valToPos(Math.min(high, Math.max(low, value)), 'y', true);
    const size = MARK_SIZE * devicePixelRatio;
    const inward = value > high ? size : -size;
    ctx.fillStyle = fills.get(source) ?? grey;
    ctx.beginPath();
    if (value < low || value > high) [[x, y], [x - size, y + 1.5 * inward], [x + size, y + 1.5 * inward]].forEach((corner) => ctx.lineTo(...corner));
    else ctx.arc(x, y, DOT_RADIUS * devicePixelRatio, 0, 2 * Math.PI);
    ctx.fill();
  }
  ctx.restore();
}

export function siteChart(signal, name) {
  let trace = null;
  let colours = new Map();
  let probes = new Map();
  let plot = null;
  const now = el('p', { class: 'now' });
  const waiting = soft('Loading…');
  const area = el('div', { class: 'chart', role: 'img', 'aria-label': `The fused value at ${name}, over its readings` }, waiting);
  const keys = el('ul', { class: 'keys' });
  lookAfter(signal, area, () => plot);

  function newPlot(data) {
    const edge = { stroke: 'transparent', points: { show: false } };
    return new uPlot({
      ...options({}, [], 60),
      ...sizeOf(area),
      cursor: { show: false },
      scales: { x: { range: () => trace.seconds }, y: { range: () => trace.range } },
      series: [{}, edge, edge, { stroke: themed('--ink'), width: 2, points: { show: false } }],
      bands: [{ series: [1, 2], fill: () => themed('--ink')().trim() + BAND_OPACITY }],
      // This hook comes before the lines, so that they are on top.
      hooks: { drawAxes: [(drawn) => drawDots(drawn, trace, colours)] },
    }, data, area);
  }

  function drawKeys(names) {
    const [low, high] = trace.range;
    const outside = trace.dots.filter(({ value }) => value < low || value > high).length;
    const flags = (probe) => (probe && isTroubled(probe) ? healthBadges(probe) : []);
    patch(keys,
      [...colours].map(([probe, colour]) => el('li', { class: `line-${colour}` }, `${probe} `, flags(probes.get(probe)))),
      names.size > colours.size && el('li', { class: 'line-rest' }, `${count(names.size - colours.size)} more`),
      outside > 0 && el('li', { class: 'plain soft' }, `${plural(outside, 'reading')} off the scale`));
  }

  return {
    element: el('div', { class: 'site' }, el('div', { class: 'heading' }, el('h3', {}, name), now), area, keys),

    showValue({ mean, lower, upper }, status, probesByName) {
      probes = probesByName;
      const write = (value) => reward(value, status.format, (upper - lower) / 2);
      patch(now, el('strong', {}, write(mean)), ' ',
        lower !== null && el('span', { class: 'soft', title: `${level(status.confidence)} interval` }, `${write(lower)} to ${write(upper)}`));
    },

    showReadings(readings) {
      waiting.hidden = readings.length > 0;
      patch(waiting, 'No recent readings.');
      if (!readings.length) {
        plot?.destroy();
        plot = null;
        patch(keys);
        return;
      }
      trace = layOut(readings);
      const names = new Set(readings.map(({ source }) => source));
      colours = coloursOf(names, probes);
      const data = [({ time }) => time / 1000, ({ upper }) => upper, ({ lower }) => lower, ({ mean }) => mean].map((of) => trace.line.map(of));
      if (plot) plot.setData(data);
      else plot = newPlot(data);
      drawKeys(names);
    },
  };
}
