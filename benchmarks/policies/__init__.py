"""Compares the `auto` strategy with other policy searches. See docs/comparison.md."""
