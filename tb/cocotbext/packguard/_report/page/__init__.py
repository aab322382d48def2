"""The HTML report: one file that needs nothing else. Only its plots need a script."""
