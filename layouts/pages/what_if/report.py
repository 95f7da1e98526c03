"""The scenarios and the advice as one HTML file. assets/core/export.js fills in the charts."""

from jinja2 import Environment

from btw_core import __version__

from .settings import WhatIfSettings

_TEMPLATE = Environment(autoescape=True).from_string("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>What-if report · Sandpile Control</title>
<link rel="icon" href="data:,">
<style>
  @page { margin: 16mm; }
  body { max-width: 54rem; margin: 2rem auto; padding: 0 1rem; color: #1b2230; background: #fff;
         font: 15px/1.45 -apple-system, "Segoe UI", Roboto, Arial, sans-serif; }
  h1 { margin-bottom: 0.2em; }
  h2 { margin: 1.3em 0 0.4em; font-size: 1.2em; break-after: avoid; }
  strong, a { color: #0067a3; }
  li { margin: 0.3em 0; }
  table { width: 100%; border-collapse: collapse; font-size: 0.87em; break-inside: avoid; }
  th, td { padding: 0.2em 0.5em; border-bottom: 1px solid #dde1e8; text-align: right;
           overflow-wrap: break-word; }
  th:first-child { text-align: left; }
  th[scope="row"] { font-weight: normal; }
  th[colspan] { padding-top: 0.8em; }
  .charts { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1.5rem; }
  figure { margin: 0; break-inside: avoid; }
  img { width: 100%; }
  .note { color: #5a6372; font-size: 0.85em; white-space: pre-line; overflow-wrap: anywhere; }
  @media screen and (max-width: 40em) { .charts { display: block; } }
  @media print { body { margin: 0; padding: 0; font-size: 12px; } }
</style>
</head>
<body>
<h1>What-if report</h1>
<p class="note">{{ texts["analogy"] }}</p>
<h2>Recommendation</h2>
<p class="note">{{ texts["advice-for"] }} {{ constraints }}</p>
<ul>
{%- for sentence in advice %}
<li>{% for part in sentence.split("|") -%}
{% if loop.index is even %}<strong>{{ part }}</strong>{% else %}{{ part }}{% endif %}
{%- endfor %}</li>
{%- endfor %}
</ul>
<h2>Side by side</h2>
<table>
<thead><tr>{% for cell in table[0] %}<th scope="col">{{ cell }}</th>{% endfor %}</tr></thead>
<tbody>
{%- for row in table[1:] %}
<tr>{% if row | length == 1 %}<th colspan="{{ table[0] | length }}">{{ row[0] }}</th>
{%- else %}<th scope="row">{{ row[0] }}</th>{% for cell in row[1:] %}<td>{{ cell }}</td>{% endfor %}
{%- endif %}</tr>
{%- endfor %}
</tbody>
</table>
<p class="note">{{ texts["note-comparison"] }}</p>
<div class="charts">
{%- for name, title in charts.items() %}
<figure><h2>{{ title }}</h2><img data-chart="{{ name }}" alt="{{ title }}">
<figcaption class="note">{{ texts["note-" + name] }}</figcaption></figure>
{%- endfor %}
</div>
<h2>Method</h2>
<p>{{ method }} {{ texts["run-stage"] }}.</p>
<p class="note">{{ texts["caveats"] }}</p>
<p class="note">Sandpile Control {{ version }}, after Noël, Brummitt and D'Souza (2013). To reopen
this meeting, add this to the dashboard's address: <code>what-if?{{ query }}</code></p>
</body>
</html>
""")


def document(
    settings: WhatIfSettings,
    advice: list[str],
    table: list[list[str]],
    texts: dict[str, str],
    charts: dict[str, str],
    query: str,
) -> str:
    """`texts` are the page's own, by element; `charts` are titles by plot."""
    given = {
        "Force budget": settings.budget,
        "Price of force": settings.price,
        "Risk ceiling": settings.ceiling,
    }
    limits = [f"{label}: {value}." for label, value in given.items() if value is not None]
    method = (
        f"Numbers are from the {settings.method.model} model of an infinite random 3-regular "
        f"network. Simulations use {settings.method.nodes:,} nodes and seed {settings.method.seed}."
    )
    return _TEMPLATE.render(
        advice=advice,
        table=table,
        texts=texts,
        charts=charts,
        query=query,
        constraints=" ".join(limits) or "No constraints.",
        method=method,
        version=__version__,
    )
