"""Text to model: parse, resolve `use`, `set` and `vary`, check, format. Imports no numerical library."""
