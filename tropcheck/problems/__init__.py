"""Cases, answers and automata as frozen plain data, and the protocols of solvers. No algorithm."""
