// A click on a node of the risk map protects it, or ends its protection.
"use strict";

document.addEventListener("plotclick", ({ target, detail }) => {
  const node = detail.points?.[0]?.customdata;
  if (target.id === "picture" && node !== undefined) sandpile.edit("toggle-node", node);
});
