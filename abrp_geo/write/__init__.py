"""Plans, comparisons and studies as files and text. Start at `pack`, which lists a plan's files.

`plan_text` is a plan's summary, and `report_text` that of a comparison. `map_page`, `sheets` and
`reports` fill the templates in `assets`. `wording` holds the phrases that they share, and `folder`
puts the files in place.
"""
