// Keeps the settings in the address bar, and carries the pile and the current system from one page to the next.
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
  sandpile.showAddress = ({ query, link, system }, state, isNewEntry) => {
    const isChanged = query !== sandpile.query;
    // A new tab resumes the system that was last edited, and not one that was only opened.
    if (system && isNewEntry) sandpile.kept("localStorage", "system", system);
    if (isChanged) carry(query, link, system);
    Object.assign(sandpile, { query, link });
    if (isChanged) document.dispatchEvent(new Event("sandpile:settings"));
    // A link whose stored part is missing stays until the first edit, so that a reload tries again.
    if (!isNewEntry && tokenOf(location.search) && !tokenOf(link)) link = location.search.slice(1).replace(/&lesson=.*/, "");
    const lesson = sandpile.openLesson();
    const search = `?${link}${lesson ? `&lesson=${lesson}` : ""}`;
    if (!isChanged && location.search === search) return;
    history[isChanged && isNewEntry ? "pushState" : "replaceState"](sandpile.historyEntry(state), "", search + location.hash);
  };

  // What a page that has a system starts with, if its address names nothing.
  sandpile.lastSystem = () =>
    currentPage()?.dataset.hasSystem && !location.search && (sandpile.kept("sessionStorage", "system") ?? sandpile.kept("localStorage", "system"));

  // The address with its stored part, if this tab has shown it and so can stand in for the server.
  sandpile.wholeQuery = () => {
    const [link, query] = ["left", "whole"].map((key) => new URLSearchParams(sandpile.kept("sessionStorage", `${key} ${currentPage().dataset.page}`) ?? ""));
    if (!tokenOf(link) || tokenOf(link) !== tokenOf(location.search)) return null;
    const whole = new URLSearchParams(location.search);
    for (const [key, value] of query) if (!link.has(key)) whole.set(key, value);
    for (const key of ["stored", "lesson"]) whole.delete(key);
    return String(whole);
  };

  // Each page's link leads back to how it was left, with the pile and the system as they are now.
  function carry(query, shortened, system) {
    const here = currentPage();
    const settings = new URLSearchParams(query);
    const pile = new URLSearchParams(sandpile.kept("sessionStorage", "pile") ?? "");
    if (settings.has("epsilon") && !here.dataset.keepsOwnPile) {
      copy(here, (key) => settings.get(key), pile);
      sandpile.kept("sessionStorage", "pile", String(pile));
    }
    system = sandpile.kept("sessionStorage", "system", system ?? undefined) ?? sandpile.kept("localStorage", "system");
    sandpile.kept("sessionStorage", `left ${here.dataset.page}`, shortened);
    sandpile.kept("sessionStorage", `whole ${here.dataset.page}`, query);
    for (const link of document.querySelectorAll("nav a")) {
      const { page, keepsOwnPile, hasSystem } = link.dataset;
      const next = new URLSearchParams(sandpile.kept("sessionStorage", `left ${page}`) ?? "");
      const offered = keepsOwnPile ? new URLSearchParams() : next;
      if (String(pile)) copy(link, (key) => pile.get(key), offered);
      if (String(pile) && keepsOwnPile && !String(next)) next.set("pile", offered);
      if (system && hasSystem) next.set("system", system);
      for (const own of [link, ...document.querySelectorAll(`[data-leads-to="${page}"]`)]) own.href = (String(next) ? `${page}?${next}` : page) + own.hash;
    }
  }

  // Copies the keys of the pile that a page has. A missing one, such as μ under a force, is removed.
  function copy(pageLink, valueOf, into) {
    for (const key of pageLink.dataset.pileKeys.split(" ").filter(Boolean)) {
      const value = valueOf(key);
      if (value === null) into.delete(key);
      else into.set(key, value);
    }
  }
})();
