// The files in this folder go into exported figures, and the dashboard's pages do not load them.
// An exported figure follows the reader's colour scheme, unless its address ends in #light or #dark.
(() => {
  "use strict";

  const system = matchMedia("(prefers-color-scheme: dark)");

  function follow() {
    const chosen = /^#(light|dark)$/.exec(location.hash)?.[1];
    document.documentElement.dataset.mantineColorScheme = chosen ?? (system.matches ? "dark" : "light");
    document.dispatchEvent(new Event("sandpile:theme"));
  }

  system.addEventListener("change", follow);
  addEventListener("hashchange", follow);
  follow();
})();
