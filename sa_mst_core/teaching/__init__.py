"""The coding exercises and their marking, and the random tasks for practice and homework."""
