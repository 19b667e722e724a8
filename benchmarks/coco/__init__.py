"""Compares `auto` on functions that give values alone with its peers, on the COCO suites."""
