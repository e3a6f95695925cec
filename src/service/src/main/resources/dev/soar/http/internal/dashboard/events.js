// The latest decisions and rejects, newest first.
import { el } from './dom.js';
import { count, moment, percent } from './format.js';
import { badge, soft, table } from './parts.js';

const REASONS = {
  'first-look': 'Not read yet',
  exploit: 'The best so far',
  explore: 'Might be the best',
  floor: 'Its least share',
  'probe-source': 'Checks this source',
  monitor: 'Cuts the most uncertainty',
  calibrate: 'Compares the sources',
  compare: 'Either might be the best',
  'check-judge': 'Checks this judge',
  sticky: 'The unit keeps its arm',
  holdout: 'Kept on the control',
  winner: 'The test has ended',
};

const DECISIONS = [
  ['Round', 'number', (decision) => count(decision.round)],
  ['Time', 'wide', (decision) => moment(decision.decidedAt)],
  ['Arm', 'name', ({ arm, against, slate }) =>
    (against ? `${arm} against ${against}` : slate?.map((entry) => entry.arm).join(', ') ?? arm)],
  ['Source', 'prose', (decision) => decision.source],
  ['Probability', 'number wide', (decision) => percent(decision.probability)],
  ['Reason', '', ({ reason }) => [badge(reason), ' ', el('small', { class: 'wide' }, REASONS[reason])]],
];

const REJECTS = [
  ['Cause', '', (reject) => badge(reject.cause, 'bad')],
  ['What was wrong', 'prose', (reject) => [
    reject.message,
    el('small', {}, [
      moment(reject.rejectedAt),
      reject.experiment,
      `${reject.topic}, partition ${reject.partition}, offset ${reject.offset}`,
    ].filter(Boolean).join(' · ')),
  ]],
];

export const decisionsTable = (decisions, withSources) =>
  decisions.length
    ? table(DECISIONS.filter(([title]) => withSources || title !== 'Source'), decisions)
    : soft('None to show. New decisions appear here, and earlier ones may be missing.');

export const rejectsTable = (rejects) =>
  rejects.length ? table(REJECTS, rejects) : soft('None. A record that cannot be applied shows here, with its cause.');
