// A click on the cost plot sets μ, and Escape restores an enlarged panel.
"use strict";

document.addEventListener("plotclick", ({ target, detail }) => {
  if (target.id !== "cost" || detail.xaxes?.[0]._id !== "x") return;
  sandpile.edit("mu", Math.min(1, Math.max(1e-4, Number(detail.xvals[0].toFixed(3)))));
});
document.addEventListener("keydown", ({ key }) => {
  const panel = document.getElementById("page")?.dataset.panel ?? "all";
  if (key === "Escape" && panel !== "all") sandpile.edit("panel", "all");
});
