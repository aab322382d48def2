"""The datasheet suite: its scenario templates and the test plan that they answer to."""
