// Posts a page's request to callbacks/protocol/connection.py, and tells a slow link from a server that has gone.
window.sandpile = window.sandpile ?? {};
sandpile.connection = (() => {
  "use strict";

  const SLOW_AFTER = 4000;
  const STUCK_AFTER = 45_000; // Without a byte. Only then is a request that has not failed given up.
  const PROBE_PATIENCE = 8000;

  // Any answer will do: a server that is still compiling is there.
  async function isThere() {
    const answer = await fetch("health", { signal: AbortSignal.timeout(PROBE_PATIENCE) }).catch(() => null);
    return Boolean(await answer?.json().catch(() => null));
  }

  // Gives the `reply`, or else any `status` of the failure. `delayed` hears "slow" or "away" meanwhile.
  async function ask(page, request, delayed) {
    const abort = new AbortController();
    let [lastByte, isOver, timer] = [performance.now(), false, setTimeout(check, SLOW_AFTER)];
    const quiet = () => performance.now() - lastByte;

    async function check() {
      if (quiet() > STUCK_AFTER) return abort.abort();
      const isAlive = quiet() < SLOW_AFTER || (await isThere()) || quiet() < SLOW_AFTER;
      if (isOver) return;
      delayed(isAlive ? "slow" : "away");
      timer = setTimeout(check, SLOW_AFTER);
    }

    try {
      const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
      const response = await fetch(`api/pages/${page}`, { ...post, signal: abort.signal });
      if (!response.ok) return { status: response.status };
      const [reader, decoder] = [response.body.getReader(), new TextDecoder()];
      let text = "";
      for (let read = await reader.read(); !read.done; read = await reader.read()) {
        text += decoder.decode(read.value, { stream: true });
        lastByte = performance.now();
      }
      return { reply: JSON.parse(text) };
    } catch {
      return {};
    } finally {
      isOver = true;
      clearTimeout(timer);
    }
  }

  return { ask, isThere };
})();
