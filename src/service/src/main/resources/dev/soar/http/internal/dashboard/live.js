// Keeps a page fresh, and says so at the top when it cannot.

const banner = document.querySelector('#trouble');
const troubles = new Map();

function report(owner, failure) {
  if (failure) troubles.set(owner, `${failure.message} What is shown may be out of date. Trying again…`);
  else troubles.delete(owner);
  const [text = ''] = troubles.values();
  if (banner.textContent !== text) banner.textContent = text;
}

/**
 * Shows what `load` gives, again and again while the tab is in view, until `signal` aborts.
 * Returns a function that does so at once, and drops any answer that is still on its way.
 */
export function keepFresh(signal, millis, load, show) {
  let timer;
  let latest = 0;

  async function refresh() {
    clearTimeout(timer);
    if (signal.aborted || (document.hidden && latest > 0)) return;
    const turn = ++latest;
    const superseded = () => signal.aborted || turn !== latest;
    try {
      const data = await load();
      if (superseded()) return;
      show(data);
      report(refresh, null);
    } catch (failure) {
      if (superseded()) return;
      report(refresh, failure);
    }
    timer = setTimeout(refresh, millis);
  }

  signal.addEventListener('abort', () => report(refresh, null));
  document.addEventListener('visibilitychange', refresh, { signal });
  refresh();
  return refresh;
}
