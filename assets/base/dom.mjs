/** Small helpers for building DOM. Strings always become text, never markup. */

/** A new element. Attributes named `onclick` and the like are listeners. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else made.setAttribute(name, value);
  }
  made.append(...children);
  return made;
}

/** A new element of an SVG picture. */
export function vector(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Replace the children of `host`, and keep the keyboard's focus in it if it was there. */
export function refill(host, children) {
  const hadFocus = host.contains(document.activeElement);
  host.replaceChildren(...children);
  if (hadFocus) host.querySelector("button")?.focus();
}

export const hint = (text = "", attributes = {}) =>
  element("p", { class: "hint", ...attributes }, text);

export const warning = (text) => element("p", { class: "warning" }, text);

/** Writes only a change, as every write costs a layout. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Give a canvas one pixel for each of the screen's. Returns its context, cleared. */
export function sizedContext(canvas, width, height) {
  const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows });
  }
  const context = canvas.getContext("2d");
  context.clearRect(0, 0, columns, rows);
  return context;
}

export function onResize(target, listener, lifetime) {
  const observer = new ResizeObserver(() => listener());
  observer.observe(target);
  lifetime.addEventListener("abort", () => observer.disconnect());
}

/** `action`, put off to the next frame and run once however often it was asked for. */
export function oncePerFrame(action, lifetime) {
  let request = null;
  lifetime?.addEventListener("abort", () => cancelAnimationFrame(request));
  return () => {
    request ??= requestAnimationFrame(() => {
      request = null;
      action();
    });
  };
}
