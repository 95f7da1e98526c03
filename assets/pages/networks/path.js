// Goes on to What if when a reply says so. An empty `next` stands for the path's own link.
"use strict";

document.addEventListener("sandpile:networks", ({ detail: { next } }) => {
  // By then this page's address and links hold the edit, so Back returns to it.
  setTimeout(() => location.assign(next || document.getElementById("decide").href));
});
