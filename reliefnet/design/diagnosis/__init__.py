"""Why a request is infeasible, and what a reader must know about a plan."""
