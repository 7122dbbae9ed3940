"""Correlations and composite scores from real data."""
