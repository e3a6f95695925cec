// Where a person acts as a source: gets the next item, and gives it a score.
import * as api from './api.js';
import { el, patch } from './dom.js';
import { plural } from './format.js';
import { actions, field, heading, pathOf, soft } from './parts.js';

const MOST_BUTTONS = 11;
const WARN_SECONDS = 60;
/** A score that is sent with less time left than this may arrive too late. */
const MARGIN_MILLIS = 1000;

const newId = () => `rater-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;

function rangeText(least, most) {
  if (least !== undefined && most !== undefined) return `From ${least} to ${most}.`;
  if (least !== undefined) return `At least ${least}.`;
  return most === undefined ? 'Any number.' : `At most ${most}.`;
}

/** Each whole score, where there are few enough for a button each. */
function steps(least, most) {
  const few = Number.isInteger(least) && Number.isInteger(most) && most - least < MOST_BUTTONS;
  return few ? Array.from({ length: most - least + 1 }, (_, step) => least + step) : [];
}

export function raterPage(signal, { id, sources = ['default'], minReward, maxReward }, named) {
  let decision = null;
  // It stays the same until it is answered, so that a retry cannot open a second decision.
  let requestId = newId();
  let sent = 0;
  const { problem, guard } = actions();
  const news = el('p', { id: 'news', class: 'soft', role: 'status' });
  const item = el('p', { id: 'item', class: 'item', 'aria-live': 'polite' });
  const timeLeft = el('span', { class: 'soft' });
  const rater = el('select', { id: 'rater', required: true, change: remember },
    sources.length > 1 && el('option', { value: '' }, 'Choose your name…'),
    sources.map((source) => el('option', { value: source, selected: source === named }, source)));
  const score = el('input', {
    id: 'score', type: 'number', step: 'any', required: true, min: minReward, max: maxReward, 'aria-describedby': 'item',
  });
  const start = el('button', { id: 'start', class: 'primary' }, 'Get an item');
  const stop = el('button', { id: 'stop' }, 'Submit and stop');
  const scale = steps(minReward, maxReward).map((value) =>
    el('button', { type: 'button', click: guard(() => submit(value, true)) }, String(value)));
  const asking = el('form', { class: 'stack', submit: guard(ask) },
    field('Rating as', rater, 'One of the experiment\'s sources. This page\'s address remembers it.'),
    el('div', { class: 'actions' }, start));
  const scoring = el('form', { class: 'stack', hidden: true, submit: guard((event) => submit(score.valueAsNumber, event.submitter !== stop)) },
    item,
    scale.length > 0 && el('div', { class: 'scale', role: 'group', 'aria-label': 'Submit a score' }, scale),
    field(scale.length ? 'Or type a score' : 'Your score', score, rangeText(minReward, maxReward)),
    el('div', { class: 'actions' }, el('button', { class: 'primary' }, 'Submit and next'), stop, timeLeft));

  function remember() {
    requestId = newId();
    history.replaceState(null, '', pathOf(id, rater.value ? `/rate/${encodeURIComponent(rater.value)}` : '/rate'));
  }

  function present(next) {
    const focusMoves = scoring.hidden !== !next;
    decision = next;
    scoring.hidden = !next;
    asking.hidden = Boolean(next);
    score.value = '';
    patch(item, next?.arm);
    if (focusMoves) (next ? score : start).focus();
    watchDeadline();
  }

  /** The service accepts a late score and only then rejects it, so the page must know the deadline. */
  function watchDeadline() {
    if (!decision) return;
    const seconds = Math.ceil((decision.expiresAt - MARGIN_MILLIS - api.serviceTime()) / 1000);
    patch(timeLeft, seconds <= WARN_SECONDS && `${seconds} s left`);
    if (seconds <= 0) {
      patch(news, `Time ran out for "${decision.arm}", so it has no score. A longer timeout on the experiment gives raters more time.`);
      present(null);
    }
  }

  async function ask() {
    let next = null;
    try {
      next = await api.decide(id, { requestId, eligibleSources: [rater.value] });
    } catch (failure) {
      if (failure.status < 500) requestId = newId();
      throw failure;
    } finally {
      present(next);
    }
    requestId = newId();
  }

  async function submit(value, goOn) {
    watchDeadline();
    if (!decision) return;
    const { decisionId, arm } = decision;
    await api.reward(id, { decisionId, value });
    decision = null;
    patch(news, `Sent ${value} for "${arm}" as ${rater.value}. ${plural(++sent, 'score')} so far.`);
    if (goOn) await ask();
    else present(null);
  }

  const ticker = setInterval(watchDeadline, 500);
  signal.addEventListener('abort', () => clearInterval(ticker));
  return [el('section', { class: 'card roomy narrow' },
    el('div', {}, heading(`Rate items for ${id}`), soft(el('a', { href: pathOf(id) }, 'Back to the experiment'))),
    asking, scoring, problem, news)];
}
