"""A campaign over many cases: its loop, its findings and its folder."""
