"""Whole trials, drawn and analysed, as a check on the formula."""
