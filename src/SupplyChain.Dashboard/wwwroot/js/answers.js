// Brings the answer to a click into view: an error, or an element marked data-answer that appears or changes that attribute.

const ANSWER = '[data-answer], .notice-error[role="alert"]';

/**
 * The page on which a click awaits its answer, until the visitor turns to something else.
 * @type {string | null}
 */
let askedAt = null;

addEventListener('click', event => {
  // The second half of a double click must not send a form again.
  const button = event.target instanceof Element ? event.target.closest('button') : null;
  if (event.detail > 1 && button?.form && button.type === 'submit') event.preventDefault();
  askedAt = location.pathname;
}, { capture: true });

for (const input of ['wheel', 'touchmove', 'popstate']) {
  addEventListener(input, () => (askedAt = null), { capture: true, passive: true });
}
addEventListener('keydown', ({ key }) => (askedAt = key === 'Enter' ? location.pathname : null), { capture: true });

new MutationObserver(changes => {
  if (askedAt !== location.pathname) return;
  const answer = changes
    .flatMap(change => (change.type === 'attributes' ? [change.target] : [...change.addedNodes]))
    .filter(node => node instanceof Element)
    .map(element => (element.matches(ANSWER) ? element : element.querySelector(ANSWER)))
    .find(Boolean);
  if (!answer) return;
  askedAt = null;
  answer.scrollIntoView({ block: 'nearest' });
}).observe(document.body, { childList: true, subtree: true, attributeFilter: ['data-answer'] });
