// Views are plain descriptions of elements, and render brings the page into line with them, touching only what differs.
// Strings become text nodes or attribute values, and are never parsed as markup.

/** @typedef {{tag: string, props: Record<string, any>, children: View[]}} Tag */
/** @typedef {Tag | string | number | false | null | undefined | View[]} View */

const SVG = "http://www.w3.org/2000/svg";

/** What each node was last drawn from. @type {WeakMap<Node, {identity: string, props: Record<string, any>}>} */
const drawn = new WeakMap();

/**
 * Describes an element, as in h("a.button", {href}, "Open"). Props are attributes, but for `key` (which
 * names an element among its siblings), `style` (an object), `value`, `onmount` and event handlers.
 * @param {string} selector a tag and its classes
 * @param {...(Record<string, any> | View)} children
 * @returns {Tag}
 */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const props = isProps(children[0]) ? { ...children.shift() } : {};
  props.class = [...classes, props.class].flat().filter(Boolean).join(" ") || null;
  return { tag, props, children };
}

const isProps = (value) => value?.constructor === Object && !("tag" in value);

/**
 * Makes a view the content of an element.
 * @param {Element} parent
 * @param {View} view
 */
export function render(parent, view) {
  const spare = new Map([...parent.childNodes].map((node) => [drawn.get(node).identity, node]));
  const wanted = [];
  [view].flat(Infinity).forEach((child, place) => {
    if (!child && child !== 0) return;
    const identity = `${child.tag} ${child.props?.key === undefined ? place : `#${child.props.key}`}`;
    wanted.push({ child, identity, node: spare.get(identity) ?? create(parent, child) });
    spare.delete(identity);
  });
  const kept = new Set(wanted.map(({ node }) => node));
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  arrange(parent, kept);
  for (const { node, child, identity } of wanted) update(node, child, identity);
}

function create(parent, { tag }) {
  if (!tag) return document.createTextNode("");
  return tag === "svg" || parent.namespaceURI === SVG ? document.createElementNS(SVG, tag) : document.createElement(tag);
}

// To move a node takes the focus from it, so the others move around the one that has it.
function arrange(parent, nodes) {
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next || node.contains(document.activeElement)) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function update(node, view, identity) {
  const old = drawn.get(node)?.props;
  drawn.set(node, { identity, props: view.props });
  if (!view.tag) {
    if (node.data !== String(view)) node.data = view;
    return;
  }
  for (const name in { ...old, ...view.props }) {
    if (view.props[name] !== old?.[name]) setProp(node, name, view.props[name]);
  }
  render(node, view.children);
  // A select can take its value only once it has its options.
  if ("value" in view.props && node.value !== view.props.value) node.value = view.props.value;
  if (!old) view.props.onmount?.(node);
}

function setProp(element, name, value) {
  if (name === "key" || name === "onmount" || (name === "value" && element.localName !== "option")) return;
  if (name === "style") Object.assign(element.style, value);
  else if (name.startsWith("on")) element[name] = value && thenRedraw(value);
  else if (value === false || value === null || value === undefined) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : value);
}

const thenRedraw = (handler) => (event) => {
  Promise.resolve(handler(event)).finally(redraw);
  redraw();
};

let draw = () => {};
let due = false;

/**
 * Sets what redraw runs.
 * @param {() => void} drawAll
 */
export function onRedraw(drawAll) {
  draw = drawAll;
}

/** Draws the console again soon, once however often it is called. Event handlers need not call it. */
export function redraw() {
  if (due) return;
  due = true;
  setTimeout(() => {
    due = false;
    draw();
  });
}
