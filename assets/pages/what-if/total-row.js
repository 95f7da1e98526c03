// Marks the comparison's total for what-if.css. The rows above and below it come and go.
"use strict";

document.addEventListener("sandpile:start", () => {
  const table = document.getElementById("comparison");
  if (!table) return;
  const mark = () => [...table.rows].forEach((row) => row.classList.toggle("total", row.cells[0].textContent === "Total"));
  new MutationObserver(mark).observe(table, { childList: true, subtree: true });
});
