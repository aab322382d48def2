"""From pin traces to a verdict. Nothing here needs a simulator."""
