// Shows the stop that the slider is at, as callbacks/pages/explore/export.py recorded it.
(() => {
  "use strict";

  const NARROW = 520;
  const byId = (id) => document.getElementById(id);
  const stops = JSON.parse(byId("recording").textContent);
  const [slider, chart] = [byId("slider"), byId("chart")];

  function element(tag, words) {
    const made = document.createElement(tag);
    made.append(...words.map((word) => (typeof word === "string" ? word : element(word.tag, word.words))));
    return made;
  }

  function show() {
    const [index, scheme] = [slider.valueAsNumber, document.documentElement.dataset.mantineColorScheme];
    const { value, figures } = stops[index];
    const figure = figures[`${scheme} ${chart.clientWidth < NARROW ? "narrow" : "wide"}`];
    byId("value").textContent = value;
    slider.setAttribute("aria-valuetext", value);
    for (const stack of document.querySelectorAll(".stack")) [...stack.children].forEach((own, i) => own.classList.toggle("shown", i === index));
    byId("legend").replaceChildren(...sandpile.chart.legend(figure));
    // A frame on a slide that is not showing has no size.
    if (chart.clientWidth) chart.replaceChildren(sandpile.chart.draw(figure, chart.clientWidth, chart.clientHeight));
  }

  byId("sentences").append(...stops.map(({ sentence }) => element("p", sentence)));
  byId("notes").append(...stops.map(({ note }) => element("p", [note])));
  slider.addEventListener("input", show);
  document.addEventListener("sandpile:theme", show);
  new ResizeObserver(() => requestAnimationFrame(show)).observe(chart);
  show();
})();
