// Watches each request on its way, to tell a slow link from a server that has gone.
//
// Dash says nothing when a request fails, and cannot abort one. So its fetch is wrapped here.
window.sandpile = window.sandpile ?? {};
sandpile.connection = (() => {
  "use strict";

  const SLOW_AFTER = 4000;
  const STUCK_AFTER = 45_000; // Without a byte. Only then is a request that has not failed given up.
  const PROBE_PATIENCE = 8000;
  const plainFetch = fetch.bind(window);
  let listener;

  // Any answer will do: a server that is still compiling is there.
  async function isThere() {
    const answer = await plainFetch("health", { signal: AbortSignal.timeout(PROBE_PATIENCE) }).catch(() => null);
    return Boolean(await answer?.json().catch(() => null));
  }

  async function watched(url, options) {
    const abort = new AbortController();
    let [lastByte, isOver, timer] = [performance.now(), false, setTimeout(check, SLOW_AFTER)];
    const quiet = () => performance.now() - lastByte;

    async function check() {
      if (quiet() > STUCK_AFTER) return abort.abort();
      const isAlive = quiet() < SLOW_AFTER || (await isThere()) || quiet() < SLOW_AFTER;
      if (isOver) return;
      listener.delayed(isAlive ? "slow" : "away");
      timer = setTimeout(check, SLOW_AFTER);
    }

    let status;
    try {
      const response = await plainFetch(url, { ...options, signal: abort.signal });
      const [reader, chunks] = [response.body.getReader(), []];
      for (let read = await reader.read(); !read.done; read = await reader.read()) {
        chunks.push(read.value);
        lastByte = performance.now();
      }
      status = response.status;
      const isReply = status === 200 && response.headers.get("content-type")?.includes("json");
      if (isReply) return new Response(new Blob(chunks), { headers: response.headers });
    } catch {
      // It is reported below.
    } finally {
      isOver = true;
      clearTimeout(timer);
    }
    setTimeout(() => listener.failed(status));
    return new Response(null, { status: 204 }); // Dash takes this for "no change".
  }

  window.fetch = (url, options) => {
    const isOurs = String(url).includes("_dash-update-component") && options?.body?.includes?.("-request.data");
    return isOurs ? watched(url, options) : plainFetch(url, options);
  };

  return { isThere, listen: (own) => (listener = own) };
})();
