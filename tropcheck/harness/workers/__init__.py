"""The processes that run solvers under hard limits, on this machine or a cluster."""
