// Builds and updates elements. A string only ever becomes a text node, so users' names stay text.

/** An attribute that is a function listens for the event of its name. False and null are left out. */
export function el(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/** The elements of markup that the service rendered, and in which it escaped users' names. */
export function rendered(markup) {
  const template = document.createElement('template');
  template.innerHTML = markup;
  return [...template.content.childNodes];
}

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (present(value)) element.setAttribute(name, value === true ? '' : value);
  }
  element.append(...children.flat().filter(present));
  return element;
}

const present = (value) => value !== null && value !== undefined && value !== false;

/**
 * Makes an element's children like these, changing only what differs, so that focus, selection and
 * scrolling survive. A child with `data-key` keeps its element. Listeners are not carried over.
 */
export function patch(parent, ...children) {
  patchChildren(parent, el('div', {}, ...children));
}

function patchChildren(parent, model) {
  const wanted = [...model.childNodes];
  const keys = new Set(wanted.map(keyOf));
  for (const old of [...parent.childNodes]) if (!keys.has(keyOf(old))) old.remove();
  let old = parent.firstChild;
  for (const fresh of wanted) {
    if (old?.nodeName === fresh.nodeName && keyOf(old) === keyOf(fresh)) {
      patchNode(old, fresh);
      old = old.nextSibling;
    } else {
      parent.insertBefore(fresh, old);
    }
  }
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

const keyOf = (node) => node.dataset?.key;

function patchNode(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeType === Node.TEXT_NODE) {
    old.data = fresh.data;
    return;
  }
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  patchChildren(old, fresh);
}
