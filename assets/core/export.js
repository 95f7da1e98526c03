// Files to take away: charts as SVG or PNG, the data behind charts and tables, and the report.
window.sandpile = window.sandpile ?? {};
sandpile.export = (() => {
  "use strict";

  const [LINE, CHARACTER] = [15, 7]; // The pixels that a picture's small print takes.
  const ROWS_AT_ONCE = 20_000; // A million would not fit in one string.
  const sheets = {}; // Unrounded rows, for tables and for plots whose traces are not their data.
  const facts = {}; // Parameters that are not in the link.
  let applicable = null; // The settings to list, on a page where some in the link do not apply.

  function save(name, content) {
    const link = Object.assign(document.createElement("a"), { download: name });
    link.href = content instanceof Blob ? URL.createObjectURL(content) : content;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  const inert = (html) => new DOMParser().parseFromString(html, "text/html");
  const plainText = (markup = "") =>
    !/[<&]/.test(markup) ? markup : inert(markup.replaceAll("<sub>", "_").replaceAll("<br>", ", ")).body.textContent;

  function traceRows({ data, layout }) {
    const rows = [];
    for (const trace of data) {
      const given = trace.meta?.export ?? {};
      const own = typeof given === "function" ? given() : given; // Long data is listed only when it is saved.
      if (own === false || trace.mode === "text") continue;
      const title = (axis) =>
        own[`${axis}_name`] ?? plainText(layout[(trace[`${axis}axis`] ?? axis).replace(axis, `${axis}axis`)]?.title?.text);
      const [series, xName, yName] = [own.series ?? plainText(trace.name), title("x"), title("y")];
      const add = (x, y, more) => rows.push({ series, x_name: xName, x, y_name: yName, y, ...more });
      const { x, y } = { ...trace, ...own };
      if (trace.z) {
        trace.z.forEach((row, j) => row.forEach((value, i) => add(x[i], y[j], { value })));
        continue;
      }
      x.forEach((at, i) => {
        const more = { standard_error: trace.error_y?.array[i], input: own.input?.[i], mu: own.mu?.[i], cost: own.cost?.[i] };
        if (own.columns) Object.assign(more, { standard_error: undefined }, own.columns);
        if (at !== null) add(...[at, y[i]].map((value) => (typeof value === "string" ? plainText(value) : value)), more);
      });
    }
    const columns = [...new Set(rows.flatMap((row) => Object.keys(row).filter((key) => row[key] !== undefined)))];
    return [columns, ...rows.map((row) => columns.map((key) => row[key]))];
  }

  function field(value) {
    if (typeof value !== "string") return String(value ?? "");
    // A spreadsheet would run text that begins like a formula.
    return `"${value.replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`;
  }

  const allSettings = () => [...new URLSearchParams(applicable ?? sandpile.query), ...Object.entries(facts)];

  function csv(id) {
    const source = document.getElementById(id);
    const [head, ...body] = sheets[id] ?? source.map?.rows() ?? traceRows(source);
    const numeric = (key, text) => !key.endsWith("name") && text !== "" && Number.isFinite(Number(text));
    const settings = allSettings();
    const names = settings.map(([key]) => (head.includes(key) ? `setting_${key}` : key));
    const values = settings.map(([key, text]) => (numeric(key, text) ? Number(text) : text));
    const lines = (rows, more) => {
      const end = `${more.map((value) => `,${field(value)}`).join("")}\r\n`;
      return new Blob([rows.map((row) => row.map(field).join(",") + end).join("")]);
    };
    // The byte-order mark is how Excel knows that it is UTF-8.
    const parts = ["\ufeff", lines([head], names)];
    for (let row = 0; row < body.length; row += ROWS_AT_ONCE) parts.push(lines(body.slice(row, row + ROWS_AT_ONCE), values));
    return new Blob(parts, { type: "text/csv" });
  }

  // The settings as a link has them, in lines that fit a picture. A long list of nodes is cut short.
  function settingLines(width) {
    const lines = [];
    for (const [key, value] of allSettings().filter(([key, value]) => key !== "v" && (value ?? "") !== "")) {
      const pair = `${key}=${value}`.replace(/^(.{60}).+/su, "$1…");
      const fits = lines.length && lines.at(-1).length + pair.length < width / CHARACTER;
      lines.push(fits ? `${lines.pop()}; ${pair}` : pair);
    }
    return lines;
  }

  // Away from its page, a picture has to say what it is about. The `settings` add to its height.
  function picture({ data, layout }, format, width, plotHeight, settings = []) {
    const escaped = (line) => line.replace(/[<>&%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    const [{ margin }, height] = [layout, plotHeight + LINE * settings.length];
    const lines = [layout.meta?.about, ...settings.map(escaped)].filter(Boolean);
    const solid = { ...layout, width, height, paper_bgcolor: layout.hoverlabel.bgcolor };
    if (lines.length) {
      const place = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", xshift: 6 - margin.l, yshift: -margin.b };
      solid.margin = { ...margin, b: margin.b + LINE * lines.length + 4 };
      solid.annotations = [...(layout.annotations ?? []), { text: lines.join("<br>"), font: { size: 11 }, align: "left", showarrow: false, ...place }];
    }
    const drawn = data.filter(({ visible }) => visible !== "legendonly");
    return Plotly.toImage({ data: drawn, layout: solid }, { format, width, height, scale: format === "png" ? 3 : 1 });
  }

  async function download({ name, text, figures, maps, sheet }) {
    if (sheet) return save(name, csv(sheet));
    if (!figures && !maps) return save(name, new Blob([text], { type: "application/json" }));
    const report = inert(text);
    for (const image of report.querySelectorAll("img[data-chart]")) {
      const [id, size] = [image.dataset.chart, ["width", "height"].map((side) => Number(image.getAttribute(side)))];
      image.src = maps?.[id] ? document.getElementById(id).map.printed(maps[id], ...size) : await picture(figures[id], "svg", ...size);
    }
    save(name, new Blob([`<!DOCTYPE html>\n${report.documentElement.outerHTML}`], { type: "text/html" }));
  }

  async function copyLink(button) {
    const link = `${location.origin}${location.pathname}?${sandpile.link}`;
    if (sandpile.link !== sandpile.query) {
      sandpile.remarks.show([
        "The protected nodes, changes or names are too long for a link, so this one works in full for a day at most. Save keeps them for good.",
      ]);
    }
    const label = button.dataset.label ??= button.textContent;
    try {
      await navigator.clipboard.writeText(link);
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = label), 1500);
    } catch {
      // Browsers withhold the clipboard from a plain http address on a classroom's network.
      prompt("Copy this link:", link);
    }
  }

  document.addEventListener("click", async ({ target }) => {
    for (const menu of document.querySelectorAll(".export[open]")) {
      if (!menu.firstElementChild.contains(target)) menu.open = false;
    }
    if (target.matches("[data-copy-link]")) copyLink(target);
    const { export: id, format } = target.dataset ?? {};
    const source = id && document.getElementById(id);
    if (!source || !(source.data || source.map || sheets[id])) return;
    target.closest(".export")?.firstElementChild.focus();
    const [width, height] = [Math.max(source.clientWidth, 640), Math.max(source.clientHeight, 400)];
    if (format === "csv") return save(`${id}.csv`, csv(id));
    const details = [format, width, height, settingLines(width)];
    save(`${id}.${format}`, source.map?.picture(...details) ?? (await picture(source, ...details)));
  });

  function update(reply) {
    Object.assign(sheets, reply.sheets);
    Object.assign(facts, reply.facts);
    applicable = reply.csv_settings ?? applicable;
    if (reply.download) download(reply.download);
  }

  return { save, update };
})();
