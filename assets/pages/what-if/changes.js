// Works the control in layouts/pages/what_if/change_controls.py, and lists the scenario's changes.
(() => {
  "use strict";

  const BOXES = ["change-a", "change-b"];
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const names = () => BOXES.map((id) => document.getElementById(id).value.slice(0, 500));
  let sent;

  function item([words, token]) {
    const button = make("button", { type: "button", textContent: "×", title: "Withdraw this change", ariaLabel: `Withdraw: ${words}` });
    Object.assign(button.dataset, { edit: "change-withdraw", value: token });
    const row = make("li");
    row.append(make("span", { textContent: words }), button);
    return row;
  }

  document.addEventListener("click", ({ target }) => {
    if (target.matches("[data-change]")) sandpile.edit("change", [target.dataset.change, ...(sent = names())]);
  });

  document.addEventListener("sandpile:what-if", ({ detail: { changes, isMade } }) => {
    const [list, source] = [document.getElementById("changes"), JSON.stringify(changes)];
    if (list.source !== source) list.replaceChildren(...changes.map(item));
    list.source = source;
    // Refused names stay to be corrected, and so do any that were typed while the reply was on its way.
    if (isMade && String(sent) === String(names())) BOXES.forEach((id) => dash_clientside.set_props(id, { value: "" }));
  });
})();
