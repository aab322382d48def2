"""Our RTL from the Python side: its sources, its trim and its proofs."""
