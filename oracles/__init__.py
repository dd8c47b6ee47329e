"""Independent deciders. They work from the definitions and share no algorithm with the engine."""
