// A click on the cost plot sets μ, Escape restores an enlarged panel, and an aim or a rule opens its fold.
"use strict";

document.addEventListener("plotclick", ({ target, detail }) => {
  if (target.id !== "cost" || detail.xaxes?.[0]._id !== "x") return;
  sandpile.edit("mu", Math.min(1, Math.max(1e-4, Number(detail.xvals[0].toFixed(3)))));
});
document.addEventListener("keydown", ({ key }) => {
  const panel = document.getElementById("page")?.dataset.panel ?? "all";
  if (key === "Escape" && panel !== "all") sandpile.edit("panel", "all");
});
document.addEventListener("sandpile:start", () => {
  const [page, fold] = ["page", "fold-placement"].map((id) => document.getElementById(id));
  if (fold) new MutationObserver(() => (fold.open ||= page.dataset.aim !== "random")).observe(page, { attributeFilter: ["data-aim"] });
});
