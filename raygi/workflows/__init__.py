"""What a user asks for: to evolve, resume, compare, sweep, simulate, export or reproduce."""
