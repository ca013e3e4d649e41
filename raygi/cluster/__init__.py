"""Ray start-up, actors and dispatch. The only package that imports ray."""
