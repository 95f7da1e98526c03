// Keeps the settings in the address bar, and carries the pile and the network from one page to the next.
window.sandpile = window.sandpile ?? {};
(() => {
  "use strict";

  // Storage may be switched off, which costs only the memory of a choice.
  sandpile.kept = (storage, key, value) => {
    try {
      if (value !== undefined) window[storage].setItem(`sandpile ${key}`, value);
      return window[storage].getItem(`sandpile ${key}`);
    } catch {
      return value ?? null;
    }
  };

  // An entry of the history keeps the page's state, so that Back needs no reload.
  sandpile.showAddress = (query, state, isNewEntry) => {
    const isChanged = query !== sandpile.query;
    if (isChanged) carry(query);
    sandpile.query = query;
    const lesson = document.querySelector(".lesson:not([hidden])")?.dataset.lesson;
    const search = `?${query}${lesson ? `&lesson=${lesson}` : ""}`;
    if (!isChanged && location.search === search) return;
    const { values, meeting } = state;
    history[isChanged && isNewEntry ? "pushState" : "replaceState"]({ values, meeting }, "", search + location.hash);
  };

  // Each page's link leads back to how it was left, with the pile as it is now.
  function carry(query) {
    const here = document.querySelector("nav [aria-current]");
    const settings = new URLSearchParams(query);
    const pile = new URLSearchParams(sandpile.kept("sessionStorage", "pile") ?? "");
    if (settings.has("epsilon") && !here.dataset.keepsOwnPile) {
      copy(here, (key) => settings.get(key), pile);
      sandpile.kept("sessionStorage", "pile", String(pile));
    }
    if (here.dataset.networkKeys) offerNetwork(here, settings);
    sandpile.kept("sessionStorage", `left ${here.dataset.page}`, query);
    for (const link of document.querySelectorAll("nav a")) {
      const { page, keepsOwnPile } = link.dataset;
      const next = new URLSearchParams(sandpile.kept("sessionStorage", `left ${page}`) ?? "");
      const offered = keepsOwnPile ? new URLSearchParams() : next;
      if (pile.size) copy(link, (key) => pile.get(key), offered);
      if (pile.size && keepsOwnPile && !next.size) next.set("pile", offered);
      link.href = next.size ? `${page}?${next}` : page;
    }
  }

  // Merely looking at the default network must not replace the one that What if is about.
  function offerNetwork(here, settings) {
    const hasOwn = sandpile.kept("localStorage", "what-if") || sandpile.kept("sessionStorage", "left what-if");
    const isChosen = document.getElementById("page").dataset.chosen === "true" || sandpile.kept("sessionStorage", "network");
    if (hasOwn && !isChosen) return;
    sandpile.kept("sessionStorage", "network", here.dataset.networkKeys.split(" ").map((key) => settings.get(key)).join(" "));
  }

  // The link of Networks, once for each network chosen there, unless this is someone's shared link.
  sandpile.offeredNetwork = (isNewVisit) => {
    const here = document.querySelector("nav [aria-current]");
    const kept = (key) => sandpile.kept("sessionStorage", key);
    const isAsLeft = String(new URLSearchParams(location.search)) === String(new URLSearchParams(kept(`left ${here.dataset.page}`) ?? ""));
    if (!here.dataset.keepsOwnPile || kept("network") === kept("network taken")) return null;
    sandpile.kept("sessionStorage", "network taken", kept("network"));
    return isNewVisit || isAsLeft ? kept(`left ${document.querySelector("nav [data-network-keys]").dataset.page}`) : null;
  };

  // Copies the keys of the pile that a page has. A missing one, such as μ under a force, is removed.
  function copy(pageLink, valueOf, into) {
    for (const key of pageLink.dataset.pileKeys.split(" ").filter(Boolean)) {
      const value = valueOf(key);
      if (value === null) into.delete(key);
      else into.set(key, value);
    }
  }
})();
