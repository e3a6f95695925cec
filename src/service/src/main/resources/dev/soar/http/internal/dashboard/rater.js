// The dashboard's rating page: rate as any of the sources, or make the link for one of them.
import * as api from './api.js';
import { el } from './dom.js';
import { actions, field, heading, pathOf, soft } from './parts.js';
import { ratingDesk } from './rating.js';

export function raterPage(signal, definition, named) {
  const { id, sources = ['default'], feedback } = definition;
  const { problem, guard } = actions();
  const rater = el('select', { id: 'rater', required: true, change: remember },
    sources.length > 1 && el('option', { value: '' }, 'Choose your name…'),
    sources.map((source) => el('option', { value: source, selected: source === named }, source)));
  const link = el('input', { id: 'link', readonly: true });
  const linkField = field('The rater\'s link', link, 'Whoever has it can rate under that name, and do nothing else.');
  linkField.hidden = true;

  function remember() {
    linkField.hidden = true;
    history.replaceState(null, '', pathOf(id, rater.value ? `/rate/${encodeURIComponent(rater.value)}` : '/rate'));
  }

  async function makeLink() {
    if (!rater.reportValidity()) return;
    link.value = new URL(`.${(await api.raterLink(id, rater.value)).path}`, location.href);
    linkField.hidden = false;
    link.focus();
    link.select();
  }

  const desk = ratingDesk(signal, definition, {
    rater: () => rater.value,
    decide: (requestId) => api.decide(id, { requestId, eligibleSources: [rater.value] }),
    reward: (reading) => api.reward(id, reading),
    now: api.serviceTime,
  }, field('Rating as', rater, 'One of the experiment\'s sources. This page\'s address remembers it.'), linkField);
  desk.start.after(el('button', { id: 'make-link', type: 'button', click: guard(makeLink) }, 'Make a link for this rater'));
  return [el('section', { class: desk.roomy },
    el('div', {}, heading(`${feedback === 'comparison' ? 'Compare pairs' : 'Rate items'} for ${id}`),
      soft(el('a', { href: pathOf(id) }, 'Back to the experiment'))),
    desk.parts, problem)];
}
