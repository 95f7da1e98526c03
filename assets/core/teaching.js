// Lessons, the glossary on hover, and presentation mode.
(() => {
  "use strict";

  const root = document.documentElement;

  const { kept } = sandpile;

  function present(on) {
    root.dataset.presenting = kept("sessionStorage", "presenting", String(on));
  }

  sandpile.stopOffering = () => (root.dataset.offered = kept("localStorage", "offered", "true"));

  sandpile.openLesson = () => document.querySelector(".lesson:not([hidden])")?.dataset.lesson;

  // Shows the answer, once every step has been tried.
  sandpile.concludeLesson = () => {
    const lesson = document.querySelector(".lesson");
    if (lesson && !lesson.querySelector(".primary[data-edits]")) lesson.querySelector("details").open = true;
  };

  function predict(on) {
    root.dataset.predicting = on;
    sandpile.draw.redraw([...document.querySelectorAll(".explore .plot, #coupling")]);
  }

  document.addEventListener("sandpile:start", () => document.querySelector(".lesson") && predict(true));
  // A page that opens with other settings than the question's, as after a reload, is past predicting.
  document.addEventListener("sandpile:settings", () => {
    const lesson = document.querySelector(".lesson")?.dataset;
    if (!lesson) return;
    const settings = new URLSearchParams(sandpile.query);
    const hasMoved = [...new URLSearchParams(lesson.premise)].some(([key, value]) => settings.get(key) !== value);
    if (hasMoved && !lesson.moved) predict(false);
    lesson.moved = hasMoved;
  });
  // A plot keeps its answers back while the class predicts, and a small one in large type has no room for asides.
  sandpile.draw.alter((_, figure) => {
    const hidden = {
      answer: root.dataset.predicting === "true",
      aside: root.dataset.presenting === "true" && document.querySelector('#page[data-panel="all"]'),
    };
    if (!hidden.answer && !hidden.aside) return figure;
    const [annotations, shapes] = [figure.layout.annotations, figure.layout.shapes].map((all) => all?.filter(({ name }) => !hidden[name]));
    return { data: figure.data.filter(({ meta }) => !(hidden.answer && meta?.answer)), layout: { ...figure.layout, annotations, shapes } };
  });

  root.dataset.presenting = kept("sessionStorage", "presenting") ?? "false";
  if (new URLSearchParams(location.search).has("lesson")) kept("localStorage", "offered", "true");
  root.dataset.offered = kept("localStorage", "offered") ?? "false";

  document.addEventListener("click", ({ target }) => {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target);
    if (target.matches("[data-decline]")) sandpile.stopOffering();
    if (target.matches("[data-present]")) present(root.dataset.presenting !== "true");
    const lesson = target.closest(".lesson");
    if (target.matches("[data-predicted], [data-close-lesson]")) predict(false);
    if (target.matches("[data-predicted]")) lesson.querySelector("[data-edits]").focus();
    if (target.matches("[data-close-lesson]")) {
      lesson.hidden = true;
      history.replaceState(history.state, "", `?${sandpile.link}`);
    }
    if (lesson && target.matches("[data-edits]")) {
      target.classList.remove("primary");
      if (lesson.dataset.playsOut !== "true") sandpile.concludeLesson();
      // On a phone the chart lies below the lesson.
      if (matchMedia("(max-width: 62em)").matches) document.querySelector(lesson.dataset.chart).scrollIntoView();
    }
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    for (const menu of document.querySelectorAll("details:is(.menu, .export)[open]")) menu.open = false;
    tip.hidden = true;
    if ((document.getElementById("page")?.dataset.panel ?? "all") === "all") present(false);
  });

  // Symbols turn up in sentences, tables and plots, so the pointer looks for them, not the reverse.
  function termAt({ target, clientX: x, clientY: y }) {
    if (!(target instanceof Element) || target.closest(".glossary, input, button")) return null;
    const marked = target.closest("[data-symbol]");
    if (marked) return marked.dataset.symbol;
    const range = document.createRange();
    for (const text of target.childNodes) {
      for (const found of text.nodeValue?.matchAll(/μ\*|[εμαψφτγ±]|\b[Ncf](?= =)/g) ?? []) {
        range.setStart(text, found.index);
        range.setEnd(text, found.index + found[0].length);
        const { left, right, top, bottom } = range.getBoundingClientRect();
        if (x > left - 3 && x < right + 8 && y > top - 3 && y < bottom + 3) return found[0];
      }
    }
    return null;
  }

  const tip = Object.assign(document.createElement("p"), { className: "tip", role: "tooltip", hidden: true });
  document.body.append(tip);
  document.addEventListener("pointermove", (event) => {
    const term = event.buttons ? null : termAt(event);
    const meaning = term && document.querySelector(`.glossary [data-term="${term}"] dd`);
    tip.hidden = !meaning;
    if (!meaning) return;
    tip.textContent = meaning.textContent;
    const below = event.clientY + 18 + tip.offsetHeight < innerHeight;
    tip.style.left = `${Math.max(4, Math.min(event.clientX, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${below ? event.clientY + 18 : event.clientY - 12 - tip.offsetHeight}px`;
    for (const headline of document.querySelectorAll(".headline")) {
      const [own, other] = [tip, headline].map((element) => element.getBoundingClientRect());
      const covers = own.top < other.bottom && own.bottom > other.top && own.left < other.right && own.right > other.left;
      if (covers) tip.style.top = `${other.bottom + 4}px`;
    }
  });
})();
