"""Results to documents: Markdown, HTML, Word, figures, JSON."""
