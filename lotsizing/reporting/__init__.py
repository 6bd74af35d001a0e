"""A plan for people: tables, words, charts and the HTML report."""
