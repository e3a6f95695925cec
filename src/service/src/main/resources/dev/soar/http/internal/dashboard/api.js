// The REST API. A failure is an Error for people, with the HTTP `status` where there was one.
import { askForToken, token } from './token.js';

const PATIENCE_MILLIS = 15_000;
let clockLead = 0;

/** The time by the service's clock, which sets the deadlines, to within a second. */
export const serviceTime = () => Date.now() + clockLead;

async function send(method, path, body, sentToken) {
  const headers = { 'Content-Type': 'application/json' };
  if (sentToken) headers.Authorization = `Bearer ${sentToken}`;
  try {
    const signal = AbortSignal.timeout(PATIENCE_MILLIS);
    const response = await fetch(path, { method, headers, body: JSON.stringify(body), signal });
    clockLead = Date.parse(response.headers.get('Date')) + 500 - Date.now() || 0;
    return { response, text: await response.text() };
  } catch (cause) {
    throw new Error('The service cannot be reached.', { cause });
  }
}

async function call(method, path, body) {
  const writes = method !== 'GET';
  for (;;) {
    const sentToken = token();
    const { response, text } = await send(method, path, body, sentToken);
    if (response.ok) return { headers: response.headers, text };
    const reason = whyAnotherToken(response.status, sentToken, writes);
    if (!reason || (sentToken === token() && !(await askForToken(reason, writes)))) {
      throw Object.assign(new Error(reason ?? explain(response.status, text)), { status: response.status });
    }
  }
}

function whyAnotherToken(status, sentToken, writes) {
  if (status === 401) return sentToken ? 'That token was not accepted.' : 'This service needs an access token.';
  return status === 403 && sentToken && writes ? 'Your token may only read, and this needs the write token.' : null;
}

function explain(status, text) {
  try {
    const { message } = JSON.parse(text);
    return `${message.replace(/^[a-z](?=[a-z]*\b)/, (first) => first.toUpperCase())}.`;
  } catch {
    return `The service cannot be reached (HTTP ${status}).`;
  }
}

const json = async (...request) => JSON.parse((await call(...request)).text);

const route = (id, rest = '') => `api/experiments/${encodeURIComponent(id)}${rest}`;

/** A 64-bit seed, or such a number in a payload, does not fit a JavaScript number, and must go back as it came. */
const exactly = (key, value, context) =>
  Number.isInteger(value) && !Number.isSafeInteger(value) && JSON.rawJSON ? JSON.rawJSON(context.source) : value;

export const parseExactly = (text) => JSON.parse(text, exactly);

export async function experiments(query) {
  const { headers, text } = await call('GET', `api/experiments?${new URLSearchParams(query)}`);
  return { page: JSON.parse(text), total: Number(headers.get('X-Total-Count')), more: headers.has('Link') };
}

const unlessMissing = (failure) => (failure.status === 404 ? null : Promise.reject(failure));

/** These two give null where there is no such experiment. */
export const status = (id) => json('GET', route(id)).catch(unlessMissing);
export const result = (id) => json('GET', `dashboard/result?experiment=${encodeURIComponent(id)}`).catch(unlessMissing);

export const activity = (id = '') => json('GET', `dashboard/activity?experiment=${encodeURIComponent(id)}`);
export const readings = (experiment, site) => json('GET', `dashboard/readings?${new URLSearchParams({ experiment, site })}`);
export const definition = async (id) => parseExactly((await call('GET', route(id, '/definition'))).text);
export const define = (experiment) => json('PUT', route(experiment.id), experiment);
export const decide = (id, request) => json('POST', route(id, '/decisions'), request);
export const reward = (id, reading) => json('POST', route(id, '/rewards'), reading);
export const raterLink = (id, rater) => json('POST', route(id, `/raters/${encodeURIComponent(rater)}/link`));

/** Changes the definition as it is now, so that what others have changed meanwhile stays. */
export const amend = async (id, change) => define(change(await definition(id)));
