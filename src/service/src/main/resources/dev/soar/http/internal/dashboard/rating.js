// Where a person acts as a source: gets the next item or pair, and answers.
import { el, patch } from './dom.js';
import { plural } from './format.js';
import { actions, field } from './parts.js';

const MOST_BUTTONS = 11;
const WARN_SECONDS = 60;
/** An answer that is sent with less time left than this may arrive too late. */
const MARGIN_MILLIS = 1000;
const VERDICT_OF_KEY = { ArrowLeft: 1, 1: 1, ArrowRight: 0, 2: 0, '=': 0.5, 0: 0.5, t: 0.5 };

const newId = () => `rater-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;

const isSet = (value) => value !== undefined && value !== null;

/** A payload as text. An object has a paragraph for each key, so that long answers stay readable. */
function textOf(payload) {
  if (typeof payload === 'string') return payload;
  if (typeof payload !== 'object' || Array.isArray(payload)) return JSON.stringify(payload, null, 2);
  return Object.entries(payload).map(([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`).join('\n\n');
}

function rangeText(least, most) {
  if (isSet(least) && isSet(most)) return `From ${least} to ${most}.`;
  if (isSet(least)) return `At least ${least}.`;
  return isSet(most) ? `At most ${most}.` : 'Any number.';
}

/** Each whole score, where there are few enough for a button each. */
function steps(least, most) {
  const few = Number.isInteger(least) && Number.isInteger(most) && most - least < MOST_BUTTONS;
  return few ? Array.from({ length: most - least + 1 }, (_, step) => least + step) : [];
}

/** One item and its score. */
function scoreForm({ minReward, maxReward }, guard, submit, timeLeft) {
  const item = el('p', { id: 'item', class: 'item', 'aria-live': 'polite' });
  const payload = el('p', { id: 'payload', class: 'payload' });
  const score = el('input', {
    id: 'score', type: 'number', step: 'any', required: true, min: minReward, max: maxReward, 'aria-describedby': 'item',
  });
  const stop = el('button', { id: 'stop' }, 'Submit and stop');
  const scale = steps(minReward, maxReward).map((value) =>
    el('button', { type: 'button', click: guard(() => submit(value, true)) }, String(value)));
  return {
    noun: 'score',
    first: score,
    element: el('form', { class: 'stack', submit: guard((event) => submit(score.valueAsNumber, event.submitter !== stop)) },
      item, payload,
      scale.length > 0 && el('div', { class: 'scale', role: 'group', 'aria-label': 'Submit a score' }, scale),
      field(scale.length ? 'Or type a score' : 'Your score', score, rangeText(minReward, maxReward)),
      el('div', { class: 'actions' }, el('button', { class: 'primary' }, 'Submit and next'), stop, timeLeft)),
    show(decision) {
      score.value = '';
      patch(item, decision?.arm);
      payload.hidden = !isSet(decision?.payload);
      patch(payload, !payload.hidden && textOf(decision.payload));
    },
    sent: (value, { arm }) => `Sent ${value} for "${arm}"`,
    late: ({ arm }) => `Time ran out for "${arm}", so it has no score.`,
  };
}

/** Two arms side by side. One that has a payload is shown without its name, which could sway the judge. */
function pairForm(guard, submit, timeLeft) {
  const last = el('input', { id: 'last', type: 'checkbox' });
  const answer = (value) => guard(() => submit(value, !last.checked));
  const button = (id, value, words, key) =>
    el('button', { id, type: 'button', class: value === 0.5 ? null : 'primary', click: answer(value) }, words, ' ', el('kbd', {}, key));
  const [left, right] = ['left', 'right'].map((side) =>
    el('div', { id: side, class: 'payload', role: 'region', 'aria-label': `The ${side} one`, tabindex: 0 }));
  const buttons = {
    1: button('prefer-left', 1, 'Left is better', '←'),
    0.5: button('prefer-neither', 0.5, 'A tie', '='),
    0: button('prefer-right', 0, 'Right is better', '→'),
  };
  function onKey(event) {
    const verdict = VERDICT_OF_KEY[event.key];
    // A key that is held down would answer pairs that nobody has read.
    if (verdict === undefined || event.repeat || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    buttons[verdict].click();
  }
  const element = el('div', { class: 'stack', tabindex: -1 },
    el('div', { class: 'sides', 'aria-live': 'polite' }, left, right),
    el('div', { class: 'scale', role: 'group', 'aria-label': 'Which is better?' }, buttons[1], buttons[0.5], buttons[0]),
    el('div', { class: 'actions' }, el('label', { class: 'actions' }, last, 'Stop after this one'), timeLeft));
  return {
    noun: 'answer',
    first: element,
    element,
    onKey,
    show(decision) {
      last.checked = false;
      patch(left, decision && textOf(decision.payload ?? decision.arm));
      patch(right, decision && textOf(decision.againstPayload ?? decision.against));
      left.scrollTop = right.scrollTop = 0;
    },
    sent: (value) => `Sent "${{ 1: 'left', 0: 'right', 0.5: 'tie' }[value]}"`,
    late: () => 'Time ran out for that pair, so it has no answer.',
  };
}

/**
 * The rating loop. `service` has `rater()`, `decide(requestId)`, `reward(reading)` and `now()`.
 * `controls` stand above the button that starts it.
 */
export function ratingDesk(signal, task, service, ...controls) {
  let decision = null;
  // It stays the same until it is answered, so that a retry cannot open a second decision.
  let request = {};
  let sent = 0;
  const { problem, guard } = actions();
  const compares = task.feedback === 'comparison';
  const news = el('p', { id: 'news', class: 'soft', role: 'status' });
  const timeLeft = el('span', { class: 'soft' });
  const start = el('button', { id: 'start', class: 'primary' }, compares ? 'Get a pair' : 'Get an item');
  const asking = el('form', { class: 'stack', submit: guard(ask) }, controls, el('div', { class: 'actions' }, start));
  const form = compares ? pairForm(guard, submit, timeLeft) : scoreForm(task, guard, submit, timeLeft);
  form.element.hidden = true;

  function present(next) {
    const focusMoves = form.element.hidden !== !next;
    decision = next;
    form.element.hidden = !next;
    asking.hidden = Boolean(next);
    form.show(next);
    if (focusMoves) (next ? form.first : start).focus();
    watchDeadline();
  }

  /** The service accepts a late answer and only then rejects it, so the page must know the deadline. */
  function watchDeadline() {
    if (!decision) return;
    const seconds = Math.ceil((decision.expiresAt - MARGIN_MILLIS - service.now()) / 1000);
    patch(timeLeft, seconds <= WARN_SECONDS && `${seconds} s left`);
    if (seconds <= 0) {
      patch(news, `${form.late(decision)} A longer timeout on the experiment gives raters more time.`);
      present(null);
    }
  }

  async function ask() {
    let next = null;
    if (request.rater !== service.rater()) request = { rater: service.rater(), id: newId() };
    try {
      next = await service.decide(request.id);
    } catch (failure) {
      if (failure.status < 500) request = {};
      throw failure;
    } finally {
      present(next);
    }
    request = {};
  }

  async function submit(value, goOn) {
    watchDeadline();
    if (!decision) return;
    const answered = decision;
    await service.reward({ decisionId: answered.decisionId, value });
    decision = null;
    patch(news, `${form.sent(value, answered)} as ${service.rater()}. ${plural(++sent, form.noun)} so far.`);
    if (goOn) await ask();
    else present(null);
  }

  const ticker = setInterval(watchDeadline, 500);
  signal.addEventListener('abort', () => clearInterval(ticker));
  addEventListener('keydown', (event) => decision && !event.target.closest('dialog') && form.onKey?.(event), { signal });
  return { roomy: compares ? 'card roomy' : 'card roomy narrow', start, parts: [asking, form.element, problem, news] };
}
