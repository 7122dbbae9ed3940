"""The release number, which each report prints."""

VERSION = "0.1.0"
