"""The Jinja templates that hold the wording of the reports."""
