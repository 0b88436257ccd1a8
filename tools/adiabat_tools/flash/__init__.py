"""Installing and updating the firmware on a real board."""
