"""The brief and its appendix as one HTML file. assets/core/export.js fills in the pictures."""

from jinja2 import Environment

from btw_core import __version__

from .brief import LIMITS, Brief
from .page import MAP

_MOST_LETTERS_AT_FULL_SIZE = 2600  # A longer brief needs smaller type to keep to one page.
_TEMPLATE = Environment(autoescape=True).from_string("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Decision brief · Sandpile Control</title>
<link rel="icon" href="data:,">
<style>
  @page { margin: 13mm 15mm; }
  body { max-width: 54rem; margin: 2rem auto; padding: 0 1rem; color: #1b2230; background: #fff;
         font: 15px/1.4 -apple-system, "Segoe UI", Roboto, Arial, sans-serif;
         overflow-wrap: anywhere; }
  h1 { margin: 0 0 0.2em; font-size: 1.6em; }
  h2 { margin: 0.9em 0 0.2em; font-size: 1.1em; break-after: avoid; }
  p { margin: 0.3em 0; }
  strong, a { color: #0067a3; }
  li { margin: 0.3em 0; }
  table { width: 100%; border-collapse: collapse; font-size: 0.9em; overflow-wrap: break-word; }
  th, td { padding: 0.2em 0.5em; border-bottom: 1px solid #dde1e8; text-align: right;
           vertical-align: top; }
  th:first-child { padding-left: 0; text-align: left; }
  th[colspan] { padding-top: 0.8em; }
  #brief th:first-child { width: 23%; overflow-wrap: anywhere; }
  #appendix th[scope="row"] { font-weight: normal; }
  #appendix { margin-top: 4rem; break-before: page; }
  .decision { margin: 0.7em 0; padding: 0.1em 0.9em 0.4em; border-left: 4px solid #0067a3;
              background: #eef5fa; print-color-adjust: exact; }
  .decision h2 { margin-top: 0.4em; }
  .decision strong { font-size: 1.25em; }
  .columns { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1.5em; }
  .signature { display: flex; gap: 2em; margin-top: 2.4em; }
  .signature span { flex: 1; border-top: 1px solid #5a6372; }
  figure { margin: 0; break-inside: avoid; }
  #brief figure { margin-top: 0.8em; }
  img { width: 100%; height: auto; }
  small { display: block; color: #5a6372; font-size: 0.85em; font-weight: normal; }
  tr { break-inside: avoid; }
  .note { color: #5a6372; font-size: 0.85em; white-space: pre-line; }
  .warning { padding: 0.4em 0.7em; border-left: 3px solid #b86e00; white-space: pre-line; }
  @media screen and (max-width: 40em) {
    .columns { display: block; }
    table { display: block; overflow-x: auto; }
  }
  @media print {
    body { margin: 0; padding: 0; font-size: {{ print_size }}px; }
    #appendix { margin: 0; }
  }
</style>
</head>
<body>
{%- macro cell(text) %}{% for line in text.split("\\n") -%}
{% if loop.first %}{{ line }}{% else %}<small>{{ line }}</small>{% endif %}
{%- endfor %}{% endmacro %}
{%- macro stressed(sentence) %}{% for part in sentence.split("|") -%}
{% if loop.index is even %}<strong>{{ part }}</strong>{% else %}{{ part }}{% endif %}
{%- endfor %}{% endmacro %}
{%- macro table(rows) %}<table>
<thead><tr>{% for text in rows[0] %}<th scope="col">{{ cell(text) }}</th>{% endfor %}</tr></thead>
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
<main id="brief">
<h1>Decision brief</h1>
<p>{{ brief.question }}</p>
<div class="decision">
<h2>{{ texts["title-advice"] }}</h2>
{%- for sentence in brief.decision %}
<p>{{ stressed(sentence) }}</p>
{%- endfor %}
</div>
{{ table(brief.table) }}
<p class="note">{{ brief.table_note }}</p>
{%- for heading, names in brief.names %}
<p><b>{{ heading }}</b> — {{ names }}</p>
{%- endfor %}
<div class="columns">
<div>
{%- if has_map %}
<figure><img data-chart="{{ map }}" alt="The map" width="460" height="340">
<figcaption class="note">{{ texts["note-" + map] }}</figcaption></figure>
{%- endif %}
</div>
<div>
<h2>How sure is this?</h2>
<p>{{ brief.certainty | join(" ") }}</p>
<h2>Assumptions</h2>
<p>{{ brief.assumptions | join(" ") }}</p>
</div>
</div>
<h2>What the model cannot claim</h2>
<p>{{ limits }}</p>
{%- if is_final %}
<p class="signature note"><span>Decided by</span><span>Signature</span><span>Date</span></p>
{%- endif %}
</main>
<section id="appendix" aria-label="Appendix">
<h1>Appendix</h1>
<p>{{ texts["advice-for"] }} {{ texts["analogy"] }} The ranges from here on are the simulations'
own, at this one ε.</p>
<ul>
{%- for sentence in advice %}
<li>{{ stressed(sentence) }}</li>
{%- endfor %}
</ul>
<p class="note">{{ texts["advice-basis"] }}</p>
{{ chart("trade-off", 760, 380) }}
<h2>Every action</h2>
{{ table(tables["actions"]) }}
<p class="note">{{ texts["note-actions"] }}</p>
<h2>{{ texts["title-nodes"] }}</h2>
{%- if tables["nodes"][1:] %}
<p id="nodes">In the order chosen: {{ tables["nodes"][1:] | map("last") | join(", ") }}.</p>
{%- endif %}
{%- if tables["links"][1:] %}
<p id="links">{{ tables["links"][0][0] }}: {{ tables["links"][1:] | map("last") | join("; ") }}.</p>
{%- endif %}
{%- for heading, words in names %}
<p><b>{{ heading }}</b> — {{ words | join("; ") }}.</p>
{%- endfor %}
<h2>Your scenarios, side by side</h2>
{%- if texts["outages"] %}
<p class="warning">{{ texts["outages"] }}</p>
{%- endif %}
{{ table(tables["comparison"]) }}
<p class="note">{{ texts["note-comparison"] }}</p>
{%- if "regions" in tables %}
<h2>Risk by region</h2>
{{ table(tables["regions"]) }}
<p class="note">{{ texts["note-regions"] }}</p>
{%- endif %}
<div class="columns">
{%- for name in ("exceedance", "check", "sensitivity", "map") %}{{ chart(name) }}{% endfor %}
</div>
<h2>Method</h2>
<p>Short simulations of this network choose each action. A long one, on another seed, then
measures it. A limit counts as met only if the whole interval meets it, without
extrapolation. The seed is {{ seed }}. {{ texts["run-stage"] }}. This command gives the same advice,
from the same files read in the same way:</p>
<p><code id="command">{{ command }}</code></p>
<p class="note">{{ reading }}
{{ texts["caveats"] }}</p>
<p class="note">Sandpile Control {{ version }}, after Noël, Brummitt and D'Souza (2013). To reopen
these scenarios, load their saved file, or add this to the dashboard's address
(an upload must then be chosen again):
<code>what-if?{{ query }}</code></p>
</section>
</body>
</html>
""")


def document(brief: Brief, **appendix: object) -> str:
    """The other arguments are the template's. `tables` and `texts` are the page's own."""
    print_size = 10 if len(str(brief)) > _MOST_LETTERS_AT_FULL_SIZE else 11
    return _TEMPLATE.render(
        brief=brief, print_size=print_size, limits=LIMITS, map=MAP, version=__version__, **appendix
    )
