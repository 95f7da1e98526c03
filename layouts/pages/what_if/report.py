"""The scenarios and the advice as one HTML file. assets/core/export.js fills in the charts."""

from jinja2 import Environment

from btw_app.layouts.settings.declaration import Toggle
from btw_core import __version__
from btw_core.measures.formatting import percent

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
  table { width: 100%; border-collapse: collapse; font-size: 0.87em; }
  th, td { padding: 0.2em 0.5em; border-bottom: 1px solid #dde1e8; text-align: right;
           vertical-align: top; overflow-wrap: break-word; }
  th:first-child { text-align: left; }
  th[scope="row"] { font-weight: normal; }
  th[colspan] { padding-top: 0.8em; }
  .charts { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1.5rem; }
  figure { margin: 0; break-inside: avoid; }
  img { width: 100%; height: auto; }
  small { display: block; color: #5a6372; font-size: 0.8em; font-weight: normal; }
  tr { break-inside: avoid; }
  .note { color: #5a6372; font-size: 0.85em; white-space: pre-line; overflow-wrap: anywhere; }
  .warning { padding: 0.4em 0.7em; border-left: 3px solid #b86e00; white-space: pre-line; }
  @media screen and (max-width: 40em) { .charts { display: block; } }
  @media print { body { margin: 0; padding: 0; font-size: 12px; } }
</style>
</head>
<body>
{%- macro cell(text) %}{% for line in text.split("\\n") -%}
{% if loop.first %}{{ line }}{% else %}<small>{{ line }}</small>{% endif %}
{%- endfor %}{% endmacro %}
{%- macro table(rows) %}<table>
<thead><tr>{% for text in rows[0] %}<th scope="col">{{ text }}</th>{% endfor %}</tr></thead>
<tbody>
{%- for row in rows[1:] %}
<tr>{% if row | length == 1 %}<th colspan="{{ rows[0] | length }}">{{ row[0] }}</th>
{%- else %}<th scope="row">{{ cell(row[0]) }}</th>
{%- for text in row[1:] %}<td>{{ cell(text) }}</td>{% endfor %}
{%- endif %}</tr>
{%- endfor %}
</tbody>
</table>{% endmacro %}
{%- macro chart(name, width=460, height=320) %}{% if name in charts %}
<figure><h2>{{ charts[name] }}</h2>
<img data-chart="{{ name }}" alt="{{ charts[name] }}" width="{{ width }}" height="{{ height }}">
<figcaption class="note">{{ texts["note-" + name] }}</figcaption></figure>
{%- endif %}{% endmacro %}
<h1>What-if report</h1>
<p>{{ texts["advice-for"] }}</p>
<p class="note">{{ limits }} {{ texts["analogy"] }}</p>
<h2>{{ texts["title-advice"] }}</h2>
<ul>
{%- for sentence in advice %}
<li>{% for part in sentence.split("|") -%}
{% if loop.index is even %}<strong>{{ part }}</strong>{% else %}{{ part }}{% endif %}
{%- endfor %}</li>
{%- endfor %}
</ul>
<p class="note">{{ texts["advice-basis"] }}</p>
{{ chart("trade-off", 760, 380) }}
<h2>Every action</h2>
{{ table(tables["actions"]) }}
<p class="note">{{ texts["note-actions"] }}</p>
{{ chart("nodes-map", 760, 480) }}
{%- if tables["nodes"][1:] %}
<p id="nodes">In the order chosen: {{ tables["nodes"][1:] | map("last") | join(", ") }}.</p>
{%- endif %}
{%- if tables["links"][1:] %}
<p id="links">{{ tables["links"][0][0] }}: {{ tables["links"][1:] | map("last") | join("; ") }}.</p>
{%- endif %}
<h2>Your scenarios, side by side</h2>
{%- if texts["outages"] %}
<p class="warning">{{ texts["outages"] }}</p>
{%- endif %}
{{ table(tables["comparison"]) }}
<p class="note">{{ texts["note-comparison"] }}</p>
{%- for name, words in changes %}
<p>The changes in “{{ name }}”: {{ words | join("; ") }}.</p>
{%- endfor %}
{%- if "regions" in tables %}
<h2>Risk by region</h2>
{{ table(tables["regions"]) }}
<p class="note">{{ texts["note-regions"] }}</p>
{%- endif %}
<div class="charts">
{%- for name in ("exceedance", "check", "sensitivity", "map") %}{{ chart(name) }}{% endfor %}
</div>
<h2>Method</h2>
<p>Short simulations of this network choose each action's μ. A long one, on another seed, then
measures the action. A limit counts as met only if the whole interval meets it, without
extrapolation. The seed is
{{ seed }}. {{ texts["run-stage"] }}. The model screens and compares actions; it does not replace
an engineering study.</p>
<p class="note">{{ texts["reading"] }}
{{ texts["caveats"] }}</p>
<p class="note">Sandpile Control {{ version }}, after Noël, Brummitt and D'Souza (2013). To reopen
these scenarios, load their saved file, or add this to the dashboard's address
(an upload must then be chosen again):
<code>what-if?{{ query }}</code></p>
</body>
</html>
""")


def document(
    settings: WhatIfSettings,
    advice: list[str],
    tables: dict[str, list[list[str]]],
    texts: dict[str, str],
    charts: dict[str, str],
    query: str,
    changes: list[tuple[str, tuple[str, ...]]],
) -> str:
    """`tables` and `texts` are the page's own, by element; `charts` are titles by plot.

    `changes` has the name of each scenario that makes any, with those in words.
    """
    given = {
        f"Risk ceiling over a horizon of {settings.horizon:,}": settings.ceiling
        and percent(settings.ceiling),
        "Force budget": settings.budget,
        "Price of force": settings.price,
        "Nodes that may be protected": settings.count,
        "Price of each": settings.node_price,
        "Links that may be opened": settings.cut or None,
        "Links that may be added": settings.add or None,
        "Price of a link": settings.link_price,
        "Aimed control": "allowed" if settings.aiming is Toggle.ON else "not allowed",
    }
    return _TEMPLATE.render(
        advice=advice,
        tables=tables,
        texts=texts,
        charts=charts,
        query=query,
        changes=changes,
        limits=" ".join(f"{name}: {value}." for name, value in given.items() if value is not None),
        seed=settings.seed,
        version=__version__,
    )
