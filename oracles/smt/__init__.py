"""What the Z3 and cvc5 oracles share: all but the backend."""
