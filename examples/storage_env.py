"""Two days of a building's battery, from the package building-energy-storage-simulation."""

from typing import Any

from building_energy_storage_simulation import BuildingSimulation, Environment


def two_days() -> Any:
    """Each episode begins at a random hour of the package's year, with an empty battery."""
    return Environment(
        BuildingSimulation(),
        max_timesteps=48,
        num_forecasting_steps=1,
        randomize_start_time_step=True,
    )
