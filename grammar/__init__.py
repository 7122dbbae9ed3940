"""The Lark grammar of the `.trial` language."""
