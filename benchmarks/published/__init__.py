"""Trains on published environments, beside a hand-written rule and SAC."""
