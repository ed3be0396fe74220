// A browser restores the scroll position at once on Back, before the page has its content. This waits until it is tall enough.
const PATIENCE = 3000;

/** @type {Map<string, number>} */
const positions = new Map();
let attempt = 0;

addEventListener('scroll', () => positions.set(location.href, scrollY), { passive: true });
for (const input of ['wheel', 'touchstart', 'keydown', 'pointerdown']) addEventListener(input, () => attempt++, { passive: true });

addEventListener('popstate', () => {
  const [wanted, mine, until] = [positions.get(location.href), ++attempt, performance.now() + PATIENCE];
  function hold() {
    if (!wanted || mine !== attempt || performance.now() > until) return;
    if (document.documentElement.scrollHeight - innerHeight >= wanted - 1) scrollTo(0, wanted);
    requestAnimationFrame(hold);
  }
  hold();
});
