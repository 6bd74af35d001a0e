"""The methods: a registry, what they share, and a folder for each kind of problem."""
