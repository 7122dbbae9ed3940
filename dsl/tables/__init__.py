"""The one reader of users' tables, and the kinds of table a spec can point to."""
