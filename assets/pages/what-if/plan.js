// Lists the plan's edits, from layouts/pages/what_if/plan.py, each with a button that withdraws it.
(() => {
  "use strict";

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function item([words, token]) {
    const button = make("button", { type: "button", textContent: "×", title: "Withdraw", ariaLabel: `Withdraw: ${words}` });
    Object.assign(button.dataset, { edit: "withdraw", value: token });
    const row = make("li");
    row.append(make("span", { textContent: words }), button);
    return row;
  }

  document.addEventListener("sandpile:what-if", ({ detail: { lines } }) => {
    const [list, source] = [document.getElementById("plan-lines"), JSON.stringify(lines)];
    if (list.source === source) return;
    const hadFocus = list.contains(document.activeElement);
    list.replaceChildren(...lines.map(item));
    list.source = source;
    if (hadFocus) (list.querySelector("button") ?? document.getElementById("undo-button")).focus();
  });
})();
