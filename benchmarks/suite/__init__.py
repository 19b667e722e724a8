"""A broad suite of training tasks, a third of which is set aside from all tuning."""
