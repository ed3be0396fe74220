// Loaded before the first paint, so that a chosen theme never flashes. Listeners are delegated: pages hold no inline scripts.
(() => {
  const root = document.documentElement;
  const systemDark = matchMedia('(prefers-color-scheme: dark)');

  /** @returns {string | null} */
  function chosenTheme() {
    try {
      return localStorage.getItem('theme');
    } catch {
      return null;
    }
  }

  let theme = chosenTheme();

  function applyTheme() {
    const wanted = theme ?? (systemDark.matches ? 'dark' : 'light');
    if (root.dataset.theme === wanted) return;
    root.dataset.theme = wanted;
    dispatchEvent(new Event('themechange'));
  }

  function toggleTheme() {
    theme = root.dataset.theme === 'dark' ? 'light' : 'dark';
    applyTheme();
    try {
      localStorage.setItem('theme', theme);
    } catch {
      // Storage is switched off, so the choice lasts as long as the page.
    }
  }

  /** @param {HTMLElement} button */
  async function copy(button) {
    const text = button.dataset.copy || location.href;
    if (navigator.clipboard) {
      await navigator.clipboard.writeText(text);
    } else {
      // Plain HTTP on a lab's network has no clipboard API.
      const area = Object.assign(document.createElement('textarea'), { value: text });
      button.after(area);
      area.select();
      document.execCommand('copy');
      area.remove();
      button.focus();
    }
    button.dataset.copied = '';
    setTimeout(() => delete button.dataset.copied, 1500);
  }

  /** @param {(menu: HTMLDetailsElement) => boolean} shouldClose */
  function closeMenus(shouldClose) {
    for (const menu of document.querySelectorAll('details')) {
      if (menu.open && menu.classList.contains('menu') && shouldClose(menu)) menu.open = false;
    }
  }

  /**
   * Shows a view's state in the address bar, unless the visitor has meanwhile left the address that the view was opened at.
   * @param {string} openedAt
   * @param {string} address
   */
  function replaceAddress(openedAt, address) {
    const [opened, here] = [openedAt, location.href].map(url => new URL(url).href.split('#')[0]);
    if (opened === here || opened === history.state?.opened) history.replaceState({ ...history.state, opened }, '', address);
  }
  Object.assign(window, { replaceAddress });

  /** @type {Record<string, (element: HTMLElement) => unknown>} */
  const actions = {
    'data-theme-toggle': toggleTheme,
    'data-copy': copy,
    'data-reload': () => location.reload(),
    'data-top': () => scrollTo(0, 0),
    'data-focus': element => /** @type {HTMLElement | null} */ (document.querySelector(element.dataset.focus ?? ''))?.focus(),
    'data-open-dialog': element =>
      /** @type {HTMLDialogElement | null} */ (document.getElementById(element.dataset.openDialog ?? ''))?.showModal(),
    'data-close-dialog': element => element.closest('dialog')?.close(),
  };

  document.addEventListener('click', ({ target }) => {
    if (!(target instanceof Element)) return;
    closeMenus(menu => !menu.contains(target) || target.closest('a, button') !== null);
    for (const [attribute, act] of Object.entries(actions)) {
      const element = target.closest(`[${attribute}]`);
      if (element instanceof HTMLElement) act(element);
    }
  });

  document.addEventListener('keydown', event => {
    if (event.key === 'Escape') closeMenus(() => true);
  });

  // A restarted service has forgotten the page's connection. The URL holds the view's state, so a reload restores it.
  document.addEventListener('components-reconnect-state-changed', event => {
    if (/** @type {CustomEvent} */ (event).detail.state === 'rejected') location.reload();
  }, true);

  systemDark.addEventListener('change', applyTheme);
  // Blazor's enhanced navigation resets the attributes of <html>.
  new MutationObserver(applyTheme).observe(root, { attributeFilter: ['data-theme'] });
  applyTheme();
})();
