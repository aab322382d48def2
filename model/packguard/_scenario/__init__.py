"""Scenarios: from a YAML file or Python calls to a stimulus and its expectations."""
