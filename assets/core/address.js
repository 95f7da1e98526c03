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

  const currentPage = () => document.querySelector("nav [aria-current]");
  const tokenOf = (query) => new URLSearchParams(query ?? "").get("stored");

  // `query` has every setting, and `link` is the same with a token in place of any long part.
  // An entry of the history keeps the page's state, so that Back needs no reload.
  sandpile.showAddress = ({ query, link }, state, isNewEntry) => {
    const isChanged = query !== sandpile.query;
    if (isChanged) carry(query, link);
    Object.assign(sandpile, { query, link });
    // A link whose stored part is missing stays until the first edit, so that a reload tries again.
    if (!isNewEntry && tokenOf(location.search) && !tokenOf(link)) link = location.search.slice(1).replace(/&lesson=.*/, "");
    const lesson = document.querySelector(".lesson:not([hidden])")?.dataset.lesson;
    const search = `?${link}${lesson ? `&lesson=${lesson}` : ""}`;
    if (!isChanged && location.search === search) return;
    const { values, meeting } = state;
    history[isChanged && isNewEntry ? "pushState" : "replaceState"]({ values, meeting }, "", search + location.hash);
  };

  // The address with its stored part, if this tab has shown it and so can stand in for the server.
  sandpile.wholeQuery = () => {
    const [link, query] = ["left", "whole"].map((key) => new URLSearchParams(sandpile.kept("sessionStorage", `${key} ${currentPage().dataset.page}`) ?? ""));
    if (!tokenOf(link) || tokenOf(link) !== tokenOf(location.search)) return null;
    const whole = new URLSearchParams(location.search);
    for (const [key, value] of query) if (!link.has(key)) whole.set(key, value);
    for (const key of ["stored", "lesson"]) whole.delete(key);
    return String(whole);
  };

  // Each page's link leads back to how it was left, with the pile as it is now.
  function carry(query, shortened) {
    const here = currentPage();
    const settings = new URLSearchParams(query);
    const pile = new URLSearchParams(sandpile.kept("sessionStorage", "pile") ?? "");
    if (settings.has("epsilon") && !here.dataset.keepsOwnPile) {
      copy(here, (key) => settings.get(key), pile);
      sandpile.kept("sessionStorage", "pile", String(pile));
    }
    if (here.dataset.networkKeys) offerNetwork(here, settings);
    sandpile.kept("sessionStorage", `left ${here.dataset.page}`, shortened);
    sandpile.kept("sessionStorage", `whole ${here.dataset.page}`, query);
    for (const link of document.querySelectorAll("nav a")) {
      const { page, keepsOwnPile } = link.dataset;
      const next = new URLSearchParams(sandpile.kept("sessionStorage", `left ${page}`) ?? "");
      const offered = keepsOwnPile ? new URLSearchParams() : next;
      if (String(pile)) copy(link, (key) => pile.get(key), offered);
      if (String(pile) && keepsOwnPile && !String(next)) next.set("pile", offered);
      link.href = String(next) ? `${page}?${next}` : page;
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
    const here = currentPage();
    const kept = (key) => sandpile.kept("sessionStorage", key);
    const isAsLeft = String(new URLSearchParams(location.search)) === String(new URLSearchParams(kept(`left ${here.dataset.page}`) ?? ""));
    if (!here.dataset.keepsOwnPile || kept("network") === kept("network taken")) return null;
    sandpile.kept("sessionStorage", "network taken", kept("network"));
    return isNewVisit || isAsLeft ? kept(`whole ${document.querySelector("nav [data-network-keys]").dataset.page}`) : null;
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
