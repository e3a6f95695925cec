// What an experiment has learned of its arms and sources: their order, and their tables' columns.
import { el, svg } from './dom.js';
import { count, level, number, percent, reward } from './format.js';
import { badge, meter } from './parts.js';

export const noiseOf = (source) => (source.variance === null ? null : Math.sqrt(source.variance));

export const isMonitor = (status) => status.goal === 'monitor';

export const compares = (status) => status?.feedback === 'comparison';

export const isTroubled = (source) => source.state === 'silent' || source.state === 'quarantined' || source.flags.length > 0;

export const healthBadges = (source) => (source.flags.length ? source.flags.map((flag) => badge(flag, 'bad')) : [badge(source.state)]);

/** The recommended arm first, and then the rest by their means. */
export function rankedArms({ arms, goal, bestArm }) {
  const loss = (arm) => (arm.mean === null ? Number.MAX_VALUE : goal === 'minimize' ? arm.mean : -arm.mean);
  return [...arms].sort((a, b) => (b.id === bestArm) - (a.id === bestArm) || loss(a) - loss(b));
}

/** Sources in trouble first, so that a long list cannot hide them, and then the most asked. */
export function rankedSources({ sources }) {
  return [...sources].sort((a, b) => isTroubled(b) - isTroubled(a) || b.share - a.share);
}

export function armColumns(status, shown) {
  const hasInterval = (arm) => arm.lower !== null && arm.upper !== null;
  const resolution = Math.min(...shown.filter(hasInterval).map((arm) => (arm.upper - arm.lower) / 2));
  const ends = shown.flatMap((arm) => [arm.lower, arm.mean, arm.upper]).filter((end) => end !== null);
  const least = Math.min(...ends);
  const range = Math.max(...ends) - least;
  const place = (value) => percent(range > 0 ? (value - least) / range : 0.5);
  const picture = (arm) =>
    svg('svg', { class: arm.id === status.bestArm ? 'interval best' : 'interval', 'aria-hidden': 'true' },
      hasInterval(arm) && svg('line', { x1: place(arm.lower), x2: place(arm.upper), y1: 7, y2: 7 }),
      arm.mean !== null && svg('circle', { cx: place(arm.mean), cy: 7, r: 4 }));
  const value = (amount) => reward(amount, status.format, resolution);
  // With a control or a note, the result above says what a winner is worth.
  const winner = !status.control && !status.notes.length && status.winner;
  const mark = (arm) => (arm.barred ? badge('stopped', 'bad') : arm.id === winner && badge('winner'));
  return [
    compares(status) && ['Rank', 'number', (arm) => String(arm.rank ?? '–')],
    ['Arm', 'name', (arm) => [arm.id, mark(arm) && ' ', mark(arm)]],
    [compares(status) ? 'Comparisons' : 'Readings', 'number wide', (arm) => count(arm.count)],
    status.pending > 0 && ['Still open', 'number wide', (arm) => count(arm.pending)],
    [compares(status) ? 'Strength' : status.context ? 'If everyone got it' : 'Mean', 'number', (arm) => value(arm.mean)],
    [`${level(status.confidence)} interval`, 'number', (arm) =>
      (hasInterval(arm) ? `${value(arm.lower)} to ${value(arm.upper)}` : '–')],
    [el('span', { class: 'unseen' }, 'The interval, drawn'), 'plot wide', picture],
    [status.context ? 'Best for' : 'Chance best', 'number', (arm) => meter(arm.chanceBest)],
  ].filter(Boolean);
}

export function sourceColumns(status, shown) {
  const resolution = Math.min(...shown.map(noiseOf).filter((noise) => noise > 0)) / 5;
  const monitor = isMonitor(status);
  const mark = (source) => (source.id === status.reference ? [' ', badge('reference', 'accent')] : []);
  const ofJudges = [
    ['Comparisons', 'number wide', (source) => count(source.count)],
    ['Sharpness', 'number', (source) => number(source.gain, 0.1)],
    ['Lean', 'number', (source) => number(source.offset, 0.1)],
  ];
  const ofSources = [
    ['Readings', 'number wide', (source) => count(source.count)],
    ['Noise (SD)', 'number', (source) => number(noiseOf(source), resolution)],
    ['Offset', 'number', (source) => number(source.offset, resolution)],
    (monitor || shown.some((source) => source.gain !== null)) && ['Gain', 'number wide', (source) => number(source.gain, 0.1)],
  ];
  return [
    [compares(status) ? 'Judge' : 'Source', 'name', (source) => [source.id, ...mark(source), source.reason && el('small', {}, source.reason)]],
    ...(compares(status) ? ofJudges : ofSources),
    hasCosts(status) && ['Cost', 'number wide', (source) => number(source.cost)],
    !monitor && ['Share of queries', 'number', (source) => meter(source.share)],
    monitor && status.rounds > 0 && ['Share of polls', 'number wide', (source) => meter(source.share)],
    ['Health', 'health', healthBadges],
  ].filter(Boolean);
}

export const hasCosts = (status) => status.sources.some((source) => source.cost !== 1);
