"""Points, observations and their equations, and the adjustment of a whole network."""
