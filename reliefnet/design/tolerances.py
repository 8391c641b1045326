"""The optimiser's numerical tolerances. Each is relative to the size of what it compares."""

# A MIP stops at this gap. Fixed costs are about 1% of the total, so HiGHS's default of 1e-4 would
# hide whole decisions.
EXACT_GAP = 1e-7
# HiGHS may break a constraint by a tenth of this, so smaller differences in its results are noise.
SOLVER_NOISE = 1e-6
# What a finished plan may exceed a limit by: the error of summing a simplex solution.
FEASIBILITY = 1e-8
# Objective values of linear programs that are this close are a tie.
TIE = 1e-9
# A cut counts as violated from here on: a tenth of a tie, so that no tie rests on a missed one.
VIOLATION = 1e-10
# Less than this share of a budget is not worth calling unspent.
SMALL_CHANGE = 1e-3
# Floating-point residue in a solution that stands for 0, or for a bound.
RESIDUE = 1e-11
