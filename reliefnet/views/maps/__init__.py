"""Maps: scenes of marks and arcs, and their drawing in pydeck."""
