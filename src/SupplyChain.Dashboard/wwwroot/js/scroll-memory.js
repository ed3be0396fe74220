// A browser restores the scroll position at once on Back, before the page has its content. This restores it as the page grows.

/** @type {Map<string, number>} */
const positions = new Map();

/**
 * The place that Back or Forward led to, until the visitor takes over.
 * @type {{ path: string, top: number } | null}
 */
let held = null;

function remember() {
  if (!held) positions.set(location.href, scrollY);
}

function restore() {
  if (held?.path === location.pathname) scrollTo(0, held.top);
  else held = null;
}

for (const input of ['wheel', 'touchstart', 'keydown', 'pointerdown', 'click']) {
  addEventListener(input, () => (held = null), { capture: true, passive: true });
}

addEventListener('scroll', remember, { passive: true });
// A scroll is reported at the next frame, by when a link may have changed the address.
addEventListener('click', remember, { capture: true });

addEventListener('popstate', () => {
  const top = positions.get(location.href);
  held = top ? { path: location.pathname, top } : null;
  restore();
});
new ResizeObserver(restore).observe(document.body);
