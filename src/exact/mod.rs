//! The problem as exact solvers take it: clauses for the built-in SAT solver, and files for other programs.
