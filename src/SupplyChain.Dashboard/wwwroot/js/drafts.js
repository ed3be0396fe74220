// Keeps what is typed into a form with data-draft for as long as the tab lives. It needs no server, which may be restarting.
(() => {
  /** @typedef {Record<string, { from: string, text: string }>} Draft */

  // A longer one could not be saved, and would be too large a message to hand back to the server.
  const LONGEST = 200_000;

  /** @param {string} key @returns {Draft} */
  function read(key) {
    try {
      return JSON.parse(sessionStorage.getItem(key) ?? '{}');
    } catch {
      return {};
    }
  }

  /** @param {string} key @param {Draft} draft */
  function write(key, draft) {
    const text = JSON.stringify(draft);
    try {
      if (text === '{}') sessionStorage.removeItem(key);
      else if (text.length <= LONGEST) sessionStorage.setItem(key, text);
    } catch {
      // Storage is switched off, so the draft lasts as long as the page.
    }
  }

  document.addEventListener('input', ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement)) return;
    const key = target.form?.dataset.draft;
    const { field, from = '' } = target.dataset;
    if (!key || !field) return;
    const draft = { ...read(key), [field]: { from, text: target.value } };
    if (target.value === from) delete draft[field];
    write(key, draft);
  });

  Object.assign(window, { drafts: { read, write } });
})();
