{% macro part(class) %}
<layer class="{{ class }}" enabled="1"><Option type="Map">
{% for name, value in kwargs.items() %}<Option type="QString" name="{{ name }}" value="{{ value }}"/>{% endfor %}
</Option></layer>
{% endmacro %}
{% macro rgb(hex, alpha=255) %}{{ hex[1:3]|int(base=16) }},{{ hex[3:5]|int(base=16) }},{{ hex[5:]|int(base=16) }},{{ alpha }}{% endmacro %}
{% macro marker(index, shape, fill, size, edge="#222222") %}
<symbol type="marker" name="{{ index }}">{{ part("SimpleMarker", name=shape, color=rgb(fill), size=size, outline_color=rgb(edge), outline_width=0.25) }}</symbol>
{% endmacro %}
{% macro route(index, colour, width) %}
<symbol type="line" name="{{ index }}">
{{ part("SimpleLine", line_color=rgb(colour), line_width=width, joinstyle="round") }}
<layer class="MarkerLine" enabled="1">
<Option type="Map"><Option type="QString" name="interval" value="22"/><Option type="QString" name="rotate" value="1"/><Option type="QString" name="offset_along_line" value="8"/></Option>
{{ marker("@%d@1"|format(index), "filled_arrowhead", colour, 4, colour) }}
</layer>
</symbol>
{% endmacro %}
{% macro labels(field, offset, is_expression=0) %}
<labeling type="simple"><settings>
<text-style fieldName="{{ field }}" isExpression="{{ is_expression }}" fontSize="9" fontWeight="75" textColor="0,0,0,255"><text-buffer bufferDraw="1" bufferSize="0.8" bufferColor="255,255,255,255"/></text-style>
<placement placement="0" dist="{{ offset }}" distUnits="MM"/>
<rendering drawLabels="1"/>
</settings></labeling>
{% endmacro %}
<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="{{ (kind == 'Point')|int }}">
{% if layer in ("routes", "legs") %}
{% set step = colours|length %}
<renderer-v2 type="categorizedSymbol" attr="{{ "(trip - 1) %% %d + 1"|format(step) if is_grouped else "trip" }}">
<categories>{% for trip in trips %}<category value="{{ trip }}" symbol="{{ loop.index0 }}" label="{% if is_grouped %}Trips {{ trip }}, {{ trip + step }}, {{ trip + 2 * step }} …{% else %}Trip {{ trip }}{% endif %}" render="true"/>{% endfor %}</categories>
<symbols>{% for trip in trips %}{{ route(loop.index0, colours[loop.index0 % colours|length], 0.7 if layer == "routes" else 0.3) }}{% endfor %}</symbols>
</renderer-v2>
{% elif layer == "stops" %}
{% set classes = [("red", "equilateral_triangle", "#d00019", 5), ("yellow", "diamond", "#ffd60a", 4), ("green", "circle", "#17803d", 3), ("black", "square", "#111111", 3), ("", "circle", "#ffffff", 3)] %}
<renderer-v2 type="categorizedSymbol" attr="priority">
<categories>{% for class in classes %}<category value="{{ class[0] }}" symbol="{{ loop.index0 }}" label="{{ class[0] or 'not triaged' }}" render="true"/>{% endfor %}</categories>
<symbols>{% for class in classes %}{{ marker(loop.index0, *class[1:]) }}{% endfor %}</symbols>
</renderer-v2>
{{ labels("concat(stop, if(people = 0, ': ' || whereabouts, ''), if(late_s > 0, ': ' || to_int(max(1, round(late_s / 60))) || ' min LATE', ''))", 1.6, 1) }}
{% else %}
<renderer-v2 type="singleSymbol"><symbols>
{% if layer == "facilities" %}{{ marker(0, "cross_fill", "#0b3d91", 7, "#ffffff") }}
{% elif layer == "shelters" %}{{ marker(0, "square", "#0b3d91", 4.5, "#ffffff") }}
{% elif layer == "points" %}{{ marker(0, "circle", "#ffffff", 3.5) }}
{% elif layer == "left_out" %}{{ marker(0, "circle", "#0072b2", 2) }}
{% elif layer == "critical_roads" %}<symbol type="line" name="0">{{ part("SimpleLine", line_color=rgb("#b3001b"), line_width=1.6, capstyle="round") }}</symbol>
{% elif layer == "catchments" %}<symbol type="fill" name="0">{{ part("SimpleFill", color=rgb("#fdcc8a", 90), outline_color=rgb("#555555"), outline_width=0.3) }}</symbol>
{% elif layer == "unserved" %}{{ marker(0, "octagon", "#b3001b", 4.5) }}
{% elif layer == "zones" %}<symbol type="fill" name="0">{{ part("SimpleFill", style="no", outline_color=rgb("#5b2a86"), outline_width=0.6) }}</symbol>
{% elif kind == "MultiPoint" %}{{ marker(0, "cross2", "#b3001b", 4, "#b3001b") }}
{% elif kind == "MultiLineString" %}<symbol type="line" name="0">{{ part("SimpleLine", line_color=rgb("#b3001b"), line_width=1, line_style="dash") }}</symbol>
{% else %}<symbol type="fill" name="0">{{ part("SimpleFill", color=rgb("#b3001b", 45), outline_color=rgb("#b3001b"), outline_style="dash", outline_width=0.4) }}</symbol>
{% endif %}
</symbols></renderer-v2>
{% if layer == "unserved" %}{{ labels("concat(id, if(cause in ('no_answer', 'refused'), ': follow up', ''))", 3, 1) }}
{% elif layer == "shelters" %}{{ labels("concat(id, if(is_open, '', ' (not open)'))", 3, 1) }}
{% elif kind == "Point" and layer != "left_out" %}{{ labels("id", 3) }}{% endif %}
{% endif %}
</qgis>
