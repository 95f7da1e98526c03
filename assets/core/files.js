// Asks the visitor for a file, or what to do with one.
window.sandpile = window.sandpile ?? {};
(() => {
  "use strict";

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  // iOS loses the choice made in an input that is not in the document.
  const input = make("input", { type: "file", hidden: true });
  document.body.append(input);

  sandpile.chooseFile = (use) => {
    input.value = ""; // Or choosing the same file again would be no change.
    input.onchange = () => input.files[0] && use(input.files[0]);
    input.click();
  };

  // A file may be dropped anywhere on a page that has the button for choosing one.
  sandpile.onDroppedFile = (button, use) => {
    for (const type of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(type, (event) => {
        if (!button() || !event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        document.body.classList.toggle("dropping", type === "dragover");
        if (type !== "drop" || !event.dataTransfer.files[0]) return;
        document.querySelector("dialog[open]")?.close();
        use(event.dataTransfer.files[0], event.target);
      });
    }
  };

  // `actions` are functions by the label of their button. Cancel has the focus, so Enter is safe.
  sandpile.offer = (question, actions) => {
    const dialog = make("dialog", { id: "offer", ariaLabel: question, onclose: () => dialog.remove() });
    const buttons = make("div", { className: "actions" });
    for (const [label, act] of [...Object.entries(actions), ["Cancel"]]) {
      const onclick = () => {
        dialog.close();
        act?.();
      };
      buttons.append(make("button", { textContent: label, className: buttons.firstChild ? "button" : "button primary", autofocus: !act, onclick }));
    }
    dialog.append(make("p", { textContent: question }), buttons);
    document.body.append(dialog);
    dialog.showModal();
  };
})();
