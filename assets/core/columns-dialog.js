// The one step in which a network's columns are chosen, and a table of its nodes is added.
// callbacks/server/columns.py keeps nothing until the choices are accepted, so each request carries the table.
window.sandpile = window.sandpile ?? {};
(() => {
  "use strict";

  const ROLES = {
    load: ["Load", "Where drops land"],
    value: ["Value", "What a node's toppling loses"],
    region: ["Region", "Each gets its own risk"],
    weight: ["Weight", "A strong link counts as up to 16"],
    parallel: ["Parallel links", "Repeats count, as with a weight"],
    directed: ["Direction", "From first end to second"],
  };
  const QUESTIONS = { key: "Names are in", sheet: "Sheet" };
  const make = (...parts) => sandpile.dialog.make(...parts);
  const button = (text, className, onclick) => make("button", { className, onclick }, text);

  // `dropped` is a file that seems to be a table of nodes, and `readAsNetwork` is for when it is not.
  function chooseColumns(dropped, readAsNetwork) {
    const current = document.getElementById("page").dataset.networkName;
    const body = make("div", { id: "columns-body" });
    const notes = make("div", { id: "columns-notes", role: "status", tabIndex: 0 });
    const error = make("p", { id: "columns-error", role: "alert" });
    const accept = button("Use these", "button primary", use);
    const add = button("Add a table of nodes", "button", () => sandpile.chooseFile((file) => offer({ file, answers: {} })));
    const actions = make("div", { className: "actions" }, accept, add, button("Cancel", "button", () => dialog.close()));
    const hint = make("p", { className: "hint" }, "Only what you choose is used. A table of nodes, in CSV or Excel, has a row for each node, and may give its longitude and latitude.");
    const dialog = make("dialog", { id: "columns", ariaLabel: "Choose columns", onclose: () => dialog.remove() });
    let table; // The file that has been joined, with the answers about it.
    let choices;
    let hadValue;
    let sent = 0;

    // The answer, unless it is an error or has been overtaken.
    async function ask(step, own = table) {
      const number = ++sent;
      const picked = Object.entries(choices ?? {}).filter(([, value]) => value);
      const query = new URLSearchParams({ current, step, ...Object.fromEntries(picked), ...(own && { table: "", ...own.answers }) });
      accept.disabled = true;
      const answer = await fetch(`api/columns?${query}`, { method: "POST", body: own?.file })
        .then((response) => response.json())
        .catch(() => ({ error: "The server did not answer. The current network is unchanged." }));
      if (number !== sent || !dialog.open) return null;
      error.textContent = answer.error ?? "";
      accept.disabled = !choices || Boolean(answer.needs) || Boolean(answer.error && step === "preview");
      return answer.error ? null : answer;
    }

    async function offer(own) {
      const answer = await ask("offer", own);
      if (answer?.needs) return question(own, answer);
      if (!answer) {
        // A table that is refused leaves the rest as it was, and its message in view.
        const message = error.textContent;
        if (!own || !message || !dialog.open) return;
        await offer(table);
        error.textContent = `${own.file.name.slice(0, 80)}: ${message}`;
        return;
      }
      table = own;
      choices ??= { ...answer.choices };
      // A column of a table that has just been replaced can no longer be chosen.
      for (const [role, offered] of Object.entries(answer.offers)) {
        const isGone = Array.isArray(offered) && !offered.some(([heading]) => heading === choices[role]);
        if (isGone && choices[role] !== answer.choices[role]) choices[role] = "";
      }
      hadValue = Boolean(answer.choices.value);
      body.replaceChildren(...Object.keys(ROLES).flatMap((role) => row(role, answer.offers[role])));
      await preview();
    }

    function question(own, { question: text, needs, rows, options }) {
      const list = make("select", {}, new Option("Choose…", ""), ...options.map((option) => new Option(option, option)));
      list.onchange = () => list.value && offer({ file: own.file, answers: { ...own.answers, [needs]: list.value } });
      const shown = rows.length ? [sandpile.dialog.listing(rows)] : [];
      body.replaceChildren(make("p", {}, `${own.file.name.slice(0, 80)}: ${text}`), ...shown, make("label", { className: "column" }, QUESTIONS[needs], list));
      notes.replaceChildren();
    }

    // `offered` lists headings with their previews, or says whether a box can be ticked.
    function row(role, offered) {
      const [name, meaning] = ROLES[role];
      const example = make("small", {});
      const previews = Array.isArray(offered) && new Map(offered);
      if (previews && choices[role] && !previews.has(choices[role])) previews.set(choices[role], "");
      if (!(previews ? previews.size : offered || choices[role])) return [];
      const options = previews ? [...previews.keys()].map((heading) => new Option(heading, heading, false, heading === choices[role])) : [];
      const control = previews ? make("select", {}, new Option("Not used", ""), ...options) : make("input", { type: "checkbox", checked: choices[role] });
      const showExample = () => previews && (example.textContent = previews.get(control.value) ?? "");
      control.ariaLabel = name;
      control.onchange = () => {
        choices[role] = previews ? control.value : control.checked;
        showExample();
        preview();
      };
      showExample();
      return [make("label", { className: "column" }, make("span", {}, name, make("small", {}, meaning)), control, example)];
    }

    async function preview() {
      const answer = await ask("preview");
      if (answer || error.textContent) notes.replaceChildren(...(answer?.notes ?? []).map((note) => make("p", {}, note)));
    }

    async function use() {
      const answer = await ask("use");
      if (!answer) return;
      dialog.close();
      document.dispatchEvent(new CustomEvent("sandpile:renamed", { detail: { from: current, to: answer.network } }));
      sandpile.edit("network", answer.network);
      if (choices.value && !hadValue) sandpile.edit("of", "damage"); // Or a size typed in its unit would count topplings.
    }

    if (readAsNetwork) {
      hint.textContent = `${dropped.name.slice(0, 80)} is a table of this network's nodes. Only what you choose is used.`;
      const instead = () => {
        dialog.close();
        readAsNetwork();
      };
      actions.append(button("Read it as a network instead", "link-button", instead));
    }
    dialog.append(make("h2", {}, "Choose columns"), hint, body, notes, error, actions);
    document.body.append(dialog);
    dialog.showModal();
    offer(dropped && { file: dropped, answers: {} });
  }

  document.addEventListener("click", ({ target }) => target.id === "choose-columns" && chooseColumns());
  sandpile.chooseColumns = chooseColumns;
})();
