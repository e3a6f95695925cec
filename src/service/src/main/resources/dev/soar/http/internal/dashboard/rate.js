// The page of a rater's link. It has the link's token alone, and shows nothing of the results.
import { el } from './dom.js';
import { heading, soft } from './parts.js';
import { ratingDesk } from './rating.js';

const PATIENCE_MILLIS = 15_000;
const { experiment, rater, token } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
let clockLead = 0;

async function call(rest, body) {
  const response = await fetch(`../api/experiments/${encodeURIComponent(experiment)}/raters/${encodeURIComponent(rater)}${rest}`, {
    method: body ? 'POST' : 'GET',
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MILLIS),
  }).catch((cause) => Promise.reject(new Error('The service cannot be reached.', { cause })));
  clockLead = Date.parse(response.headers.get('Date')) + 500 - Date.now() || 0;
  const answer = await response.json().catch(() => ({ message: `the service cannot be reached (HTTP ${response.status})` }));
  if (response.ok) return answer;
  const refused = response.status === 401 || response.status === 403;
  const message = refused ? 'This link is not valid. Ask for a new one.' : `Sorry: ${answer.message}.`;
  throw Object.assign(new Error(message), { status: response.status });
}

const main = document.querySelector('main');
try {
  if (!experiment || !rater) throw new Error('This link is cut short. Ask for a new one.');
  const task = await call('');
  const desk = ratingDesk(new AbortController().signal, task, {
    rater: () => rater,
    decide: (requestId) => call('/decisions', { requestId }),
    reward: (reading) => call('/rewards', reading),
    now: () => Date.now() + clockLead,
  });
  main.replaceChildren(el('section', { class: desk.roomy },
    el('div', {}, heading(task.feedback === 'comparison' ? 'Which is better?' : 'Rate items'), soft(`${experiment} · rating as ${rater}`)),
    desk.parts));
  desk.start.focus();
} catch (failure) {
  main.replaceChildren(el('section', { class: 'card roomy narrow' },
    heading('This page cannot be shown'), el('p', { class: 'problem' }, failure.message)));
}
addEventListener('hashchange', () => location.reload());
