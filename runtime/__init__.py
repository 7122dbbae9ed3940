"""Model to results: population, composite score, power, solver, simulation, estimation."""
