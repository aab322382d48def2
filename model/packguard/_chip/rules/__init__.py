"""What the chips do, written once for one die and for the window over all legal dies."""
