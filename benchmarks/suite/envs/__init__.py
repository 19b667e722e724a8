"""The environments of the suite. Covertune loads each file by itself."""
