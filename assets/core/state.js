// The one owner of the page's state: what the server last confirmed, and every change that it has yet to answer.
// Other scripts read it through these functions, and only live.js changes it.
window.sandpile = window.sandpile ?? {};
sandpile.state = (() => {
  "use strict";

  const MOST_EDITS = 100;
  const files = new Set(); // The names of the edits that carry a file, or as much text.

  let confirmed; // From the last reply: the `state`, its `query`, `link` and `system`, and the sliders that are `stepped`.
  let edits = [];
  let earlier = null; // The settings that Back or Forward has asked for, until they are sent.
  let flight = null; // The request that awaits its reply.
  let isEdited = false; // Whether the visitor has changed anything since the address was written.

  function open(state, firstEdits) {
    [confirmed, edits] = [{ state, stepped: [] }, firstEdits];
  }

  // A slider's step `replaces` the one before it. `isFirst` puts an edit ahead of those that wait.
  function queue(edit, { isLarge = false, replaces = false, isFirst = false } = {}) {
    if (isLarge) files.add(edit[0]);
    if (replaces && edits.at(-1)?.[0] === edit[0]) edits.pop();
    isFirst ? edits.unshift(edit) : edits.push(edit);
  }

  function returnTo(settings) {
    [earlier, edits, isEdited] = [settings, [], false];
  }

  // Files go one a request, to stay within its limit.
  function takeOff(details) {
    const sent = edits.splice(0, edits.findIndex(([name]) => files.has(name)) + 1 || MOST_EDITS);
    if (earlier) confirmed.state = { drawn: confirmed.state.drawn, ...earlier };
    flight = { ...details, state: confirmed.state, edits: sent, isReturn: Boolean(earlier) };
    earlier = null;
    return flight;
  }

  // After a request that got no reply. Its edits are sent again, unless they were refused.
  function putBack({ isRefused = false } = {}) {
    if (!isRefused) edits = [...flight.edits, ...edits];
    if (flight.isReturn) earlier ??= flight.state;
    flight = null;
  }

  // Gives the request that the reply answers. The steps of a drag change no state.
  function land({ state, stepped, query, link, system, steps }) {
    const request = flight;
    flight = null;
    if (!request.ahead) Object.assign(confirmed, { state, stepped }, query && { query, link, system });
    else if (!steps.length) confirmed.stepped = [];
    return request;
  }

  function writeAddress() {
    if (!confirmed?.query || hasUnanswered()) return;
    sandpile.showAddress(confirmed, confirmed.state, isEdited);
    isEdited = false;
  }

  const hasUnanswered = () => Boolean(edits.length || earlier || flight?.edits.length || flight?.isReturn);

  return {
    open, queue, returnTo, takeOff, putBack, land, writeAddress, hasUnanswered,
    markEdited: () => (isEdited = true),
    hasQueued: () => edits.length > 0,
    inFlight: () => flight,
    isStepped: (name) => confirmed.stepped.includes(name),
    isPending: (name) => [...edits, ...(flight?.edits ?? [])].some(([edited]) => edited === name),
  };
})();
