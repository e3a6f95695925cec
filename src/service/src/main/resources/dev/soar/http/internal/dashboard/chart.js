// A card that plots how the leading arms or sources moved, by a measure that the reader picks.
import { el, patch } from './dom.js';
import { clock, day, number, percent } from './format.js';
import { card, soft } from './parts.js';
import uPlot from './uPlot.esm.js';

export const COLOURS = [0, 1, 2, 3, 4, 5];
const DAY_SECONDS = 86_400;
const TIME_STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600]
  .concat([1, 2, 7, 30, 90, 365, 3650].map((days) => days * DAY_SECONDS));

export const themed = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(name);

/** uPlot's options for lines of these colours over time. */
export function options(measure, colours, tickSpace = 80) {
  const axis = { stroke: themed('--soft'), font: '11px system-ui, sans-serif', ticks: { show: false } };
  const values = (plot, ticks) => ticks.map((tick) =>
    (measure.share ? `${Math.round(100 * tick)}%` : measure.tick?.(tick) ?? String(Number(tick.toPrecision(12)))));
  const times = (plot, ticks, index, space, step) => ticks.map((tick) => (step < DAY_SECONDS ? clock : day)(1000 * tick));
  const labelWidth = (plot, labels) => 14 + 7 * Math.max(3, ...(labels ?? []).map((label) => label.length));
  return {
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    scales: { y: measure.share ? { range: [0, 1] } : {} },
    axes: [
      { ...axis, grid: { show: false }, size: 24, space: tickSpace, incrs: TIME_STEPS, values: times },
      { ...axis, grid: { stroke: themed('--rule'), width: 1 }, values, size: labelWidth },
    ],
    series: [{}, ...colours.map((colour) => ({ stroke: themed(`--line-${colour}`), width: 2, points: { show: false } }))],
  };
}

/** Fits the plot that `current` gives to its area and to the theme, and destroys it when `signal` aborts. */
export function lookAfter(signal, area, current) {
  const resizing = new ResizeObserver(() => current()?.setSize(sizeOf(area)));
  resizing.observe(area);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => current()?.redraw(false), { signal });
  signal.addEventListener('abort', () => {
    resizing.disconnect();
    current()?.destroy();
  });
}

export const sizeOf = (area) => ({ width: area.clientWidth, height: area.clientHeight });

/** A measure is {name, of(point), share}, where a share runs from 0 to 1. Its `write` and `tick` may format a value. */
export function chartCard(signal, id, title, measures) {
  let times = [];
  let lines = [];
  let colours = new Map();
  let plot = null;
  let drawn = '';
  const waiting = soft('The chart starts with the first readings.');
  const area = el('div', { class: 'chart', role: 'img', 'aria-label': `${title}. The table has the present values.` }, waiting);
  const keys = el('ul', { class: 'keys' });
  const choices = () => measures.map((measure) => el('option', {}, measure.name));
  const picker = el('select', { 'aria-label': `${title}: the measure`, change: draw }, choices());

  /** A line keeps its colour for as long as it stays among the leaders. It takes that of its place in `order` if it can. */
  function assignColours(order) {
    colours = new Map([...colours].filter(([name]) => lines.some((line) => line.id === name)));
    for (const line of lines.filter((it) => !colours.has(it.id))) {
      const free = COLOURS.filter((colour) => ![...colours.values()].includes(colour));
      colours.set(line.id, free.includes(order.indexOf(line.id)) ? order.indexOf(line.id) : free[0]);
    }
    lines.sort((a, b) => colours.get(a.id) - colours.get(b.id));
  }

  /** The values under the pointer, or else the latest. */
  function drawKeys() {
    const { share, write: show = share ? percent : number } = measures[picker.selectedIndex];
    const at = plot?.cursor.idx ?? times.length - 1;
    patch(keys, plot && lines.map((line, index) =>
      el('li', { class: `line-${colours.get(line.id)}` }, `${line.id} `, el('span', { class: 'soft' }, show(plot.data[index + 1][at] ?? null)))));
  }

  function draw() {
    const measure = measures[picker.selectedIndex];
    const series = lines.map((line) => line.points.map((point) => point && measure.of(point)));
    const data = [times.map((millis) => millis / 1000), ...series];
    const read = lines.some((line) => line.points.at(-1)?.count > 0);
    waiting.hidden = read && times.length > 1;
    const shape = waiting.hidden ? JSON.stringify([measure.name, [...colours]]) : '';
    if (shape === drawn) {
      plot?.setData(data);
    } else {
      drawn = shape;
      plot?.destroy();
      const look = options(measure, lines.map((line) => colours.get(line.id)));
      plot = shape ? new uPlot({ ...look, ...sizeOf(area), hooks: { setCursor: [drawKeys] } }, data, area) : null;
    }
    drawKeys();
  }

  lookAfter(signal, area, () => plot);

  return {
    element: card(id, title, picker, area, keys),
    setMeasures(others) {
      measures = others;
      picker.replaceChildren(...choices());
    },
    show(newTimes, newLines, order = []) {
      times = newTimes;
      lines = newLines;
      assignColours(order);
      draw();
    },
  };
}
