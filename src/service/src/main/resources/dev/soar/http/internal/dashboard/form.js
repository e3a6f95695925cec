// Creates or edits a definition. An edit sends only what was changed here over what is in force.
import * as api from './api.js';
import { el } from './dom.js';
import { actions, field, heading, pathOf, soft } from './parts.js';

// A kind of field makes its control, and turns values to text and back. Undefined is the default.
const text = (placeholder) => ({
  control: () => el('input', { placeholder, autocomplete: 'off' }),
  write: (value) => value ?? '',
  read: (typed) => typed.trim() || undefined,
});
const numeric = (placeholder, limits = {}) => ({
  control: () => el('input', { type: 'number', step: 'any', placeholder, ...limits }),
  write: (value) => JSON.stringify(value) ?? '',
  read: (typed) => (typed === '' ? undefined : Number(typed)),
});
const whole = (placeholder, min) => numeric(placeholder, { step: 1, min });
const choice = (...options) => ({
  control: (value = options[0]) =>
    el('select', {}, [...new Set([...options, value])].map((option) => el('option', {}, option))),
  write: (value) => value ?? options[0],
  read: (typed) => typed,
});
const yesOrNo = {
  control: () => choice('no', 'yes').control(),
  write: (value) => (value ? 'yes' : 'no'),
  read: (typed) => typed === 'yes',
};
const names = (placeholder) => ({
  control: () => el('textarea', { rows: 5, placeholder, spellcheck: 'false' }),
  write: (value) => value?.join('\n') ?? '',
  read(typed, before = []) {
    // Trimming a name that the experiment already has would make it another arm.
    const known = new Set(before);
    const lines = typed.split('\n').map((line) => (known.has(line) ? line : line.trim())).filter(Boolean);
    return lines.length ? lines : undefined;
  },
});

const optional = (none, ...options) => ({
  control: (value) => choice(none, ...options).control(value),
  write: (value) => value ?? none,
  read: (typed) => (typed === none ? undefined : typed),
});
const json = (label, placeholder, layOut) => ({
  control: () => el('textarea', { rows: 4, placeholder, spellcheck: 'false', class: 'code' }),
  write: (value) => (value ? layOut(value) : ''),
  read(typed) {
    try {
      return typed.trim() ? api.parseExactly(typed) : undefined;
    } catch (cause) {
      throw new Error(`${label} must be JSON: ${cause.message}.`, { cause });
    }
  },
});
const oneToALine = (open, items, close) => `${open}${items.join(',\n ')}${close}`;
const metrics = json('Metrics', '[{"id": "latency", "goal": "minimize", "tolerance": 50}]',
  (list) => oneToALine('[', list.map((metric) => JSON.stringify(metric)), ']'));
const byName = (map) => oneToALine('{', Object.entries(map).map((pair) => pair.map((part) => JSON.stringify(part)).join(': ')), '}');
const payloads = json('Payloads', '{"north": {"colour": "green"}}', byName);
const features = json('Features', '{"north": {"genre": "news"}}', byName);
const costs = json('Costs', '{"expert": 20}', byName);
const reach = json('Reach', '{"probe-1": ["north"]}', (map) => byName(Object.fromEntries(Object.entries(map).sort())));

const MAIN = [
  ['arms', 'Arms', names('north\nsouth'), 'The options to choose among, one on each line.'],
  ['sources', 'Sources', names('default'), 'The sensors, raters or channels, one on each line.'],
  ['goal', 'Goal', choice('maximize', 'minimize', 'monitor'), 'Seek a high reward or a low one, or follow every arm\'s value.'],
  ['policy', 'Policy', choice('soar', 'soar-thompson', 'soar-contextual'), 'soar-thompson draws at random, as A/B tests need. soar-contextual learns from each request\'s context.'],
  ['inFlight', 'Decisions kept open', whole('0', 0), 'With 0, it decides only on request, as for raters.'],
  ['timeout', 'Timeout', text('30s'), 'How long a decision waits for its reward: 30s, 5m, 2h.'],
  ['minReward', 'Least reward', numeric('none'), 'A lower one is rejected.'],
  ['maxReward', 'Greatest reward', numeric('none'), 'A higher one is rejected.'],
  ['feedback', 'Feedback', optional('value', 'comparison'), 'With comparison, a source is shown two arms and says which is better.'],
];

const MORE = [
  ['missingReward', 'Reward on timeout', numeric('none'), 'Such as 0, for a click that never came.'],
  ['interval', 'Pace', text('none'), 'The least time between decisions that are kept open.'],
  ['rounds', 'Most decisions', whole('no limit', 1), 'It finishes after these.'],
  ['budget', 'Budget', numeric('no limit'), 'The most to spend on sources.'],
  ['costs', 'Costs', costs, 'JSON by source: the price of asking it, if that is not 1.'],
  ['halfLife', 'Half-life', whole('never forget', 1), 'The readings after which evidence counts half.'],
  ['floor', 'Floor', numeric('0'), 'The least probability of each arm.'],
  ['stickyFor', 'Units stick for', text('24h'), 'How long a user or device keeps its arm.'],
  ['confidence', 'Confidence', numeric('0.95'), 'The level of the intervals and of the winner.'],
  ['tolerance', 'Tolerance', numeric('0'), 'How far from the best arm a winner may be.'],
  ['stopOnWinner', 'Stop at a winner', yesOrNo, 'Make no new decisions once there is one.'],
];

const AB_TEST = [
  ['control', 'Control', text('none'), 'The arm that lifts and guardrails are measured from.'],
  ['holdout', 'Holdout', numeric('0', { min: 0, max: 0.5 }), 'The share of units that always get the control.'],
  ['combine', 'Combine rewards', optional('no', 'sum', 'max', 'mean'), "How a unit's rewards become one reading."],
  ['currency', 'Currency', text('none'), 'Shows the reward as money: USD, EUR.'],
  ['serveWinner', 'Serve the winner', yesOrNo, 'Keep answering with it after the test ends.'],
  ['metrics', 'Metrics', metrics, 'A JSON list. One with a tolerance is a guardrail.'],
  ['payloads', 'Payloads', payloads, 'JSON by arm, which travels with its decisions.'],
];

const FLEET = [
  ['discover', 'Discover', yesOrNo, 'Admit a new arm or source at its first reading. Arms may then be empty.'],
  ['reference', 'Reference', text('none'), 'The source that is right by definition.'],
  ['staleAfter', 'Stale after', text('by its own habits'), 'How long a source may be silent: 30s, 10m.'],
  ['reach', 'Reach', reach, 'JSON by source: the arms that it can read. One that is left out reads all.'],
];

const RECOMMENDER = [
  ['slate', 'Length of a list', whole('one arm', 1), 'Makes each decision a ranked list of arms.'],
  ['privateContext', 'Private contexts', yesOrNo, 'Keep contexts out of the outcomes and the rejects.'],
  ['features', 'Features', features, 'JSON by arm, so that a new arm starts from what similar ones have earned.'],
];

const grid = (inputs) => el('div', { class: 'fields' }, inputs.map((one) => one.element));

/** Fields that stay folded away unless the definition sets one of them. */
function folded(title, inputs, definition) {
  const details = el('details', { open: inputs.some(({ key }) => definition?.[key] !== undefined) },
    el('summary', {}, title), grid(inputs));
  // A browser cannot point at a bad value that is folded away.
  details.addEventListener('invalid', () => { details.open = true; }, true);
  return details;
}

function input([key, label, kind, hint], definition) {
  const control = kind.control(definition[key]);
  control.name = key;
  control.value = kind.write(definition[key]);
  const initial = control.value;
  return {
    key,
    control,
    element: field(label, control, hint),
    change: () => (control.value === initial ? {} : { [key]: kind.read(control.value, definition[key]) }),
  };
}

/** Drops what was not typed here and the changes have orphaned, which the service would refuse. */
function consistent(definition, changes) {
  const { arms = [], discover, paper, policy, sources = discover ? [] : ['default'] } = definition;
  const ofSources = (map) => Object.entries(map).filter(([source]) => sources.includes(source));
  const listed = new Set(arms);
  const withinArms = ([source, own]) => [source, own.filter((arm) => listed.has(arm))];
  return {
    ...definition,
    paper: policy === 'soar-paper' ? paper : undefined,
    costs: 'costs' in changes ? changes.costs : definition.costs && Object.fromEntries(ofSources(definition.costs)),
    features: 'features' in changes ? changes.features
      : definition.features && Object.fromEntries(Object.entries(definition.features).filter(([arm]) => listed.has(arm))),
    reach: 'reach' in changes ? changes.reach : definition.reach && Object.fromEntries(ofSources(definition.reach).map(withinArms)),
  };
}

async function create(definition) {
  if (await api.status(definition.id)) {
    throw new Error(`There is already an experiment named "${definition.id}". Choose another name, or edit that one.`);
  }
  return api.define(definition);
}

/** With no definition, it creates one. */
export function formPage(definition) {
  const { problem, guard } = actions();
  const name = el('input', { name: 'id', required: true, pattern: '.*\\S.*', placeholder: 'river', autocomplete: 'off' });
  const [main, more, abTest, fleet, recommender] = [MAIN, MORE, AB_TEST, FLEET, RECOMMENDER].map((fields) => fields.map((one) => input(one, definition ?? {})));
  const [[{ control: arms }], [{ control: discover }]] = [main, fleet];
  const requireArms = () => { arms.required = discover.value === 'no'; };
  discover.addEventListener('change', requireArms);
  requireArms();

  async function save() {
    const changes = Object.assign({}, ...[...main, ...more, ...abTest, ...fleet, ...recommender].map((one) => one.change()));
    const { id } = definition
      ? await api.amend(definition.id, (current) => consistent({ ...current, ...changes }, changes))
      : await create({ id: name.value.trim(), ...changes });
    if (problem.isConnected) location.hash = pathOf(id);
  }

  return [el('form', { class: 'card roomy narrow', submit: guard(save) },
    heading(definition ? `Edit ${definition.id}` : 'New experiment'),
    definition
      ? soft('What it has learned stays, and so do any settings that are not shown here.')
      : field('Name', name, 'Requests and rewards name the experiment by this.'),
    grid(main), folded('More settings', more, definition), folded('A/B test', abTest, definition),
    folded('Sensor fleet', fleet, definition),
    folded('Recommender', recommender, definition), problem,
    el('div', { class: 'actions' },
      el('button', { id: 'save', class: 'primary' }, definition ? 'Save' : 'Create'),
      el('a', { class: 'button', href: definition ? pathOf(definition.id) : '#/' }, 'Cancel')))];
}
