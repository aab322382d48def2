"""Simulators: finding the tools, cached builds, and long-lived simulator processes."""
