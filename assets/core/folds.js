// Keeps the folds of layouts/components/panels.py open or closed for as long as the tab lives.
(() => {
  "use strict";

  document.addEventListener("toggle", ({ target: fold }) => fold.matches(".fold") && sandpile.kept("sessionStorage", fold.id, fold.open), true);
  document.addEventListener("sandpile:start", () => {
    for (const fold of document.querySelectorAll(".fold")) fold.open = sandpile.kept("sessionStorage", fold.id) === "true";
  });
})();
