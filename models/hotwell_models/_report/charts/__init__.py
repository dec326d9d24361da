"""Each chart as the traces and layout of a plotly.js figure.

They are plain dictionaries, because importing plotly's Python classes and validating with them takes longer than the
whole page. templates/charts.js adds the common style.
"""
