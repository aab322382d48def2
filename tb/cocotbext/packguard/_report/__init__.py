"""Results for people and for CI: the terminal, JUnit and HTML."""
