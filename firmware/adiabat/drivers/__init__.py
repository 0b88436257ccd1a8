"""One part a module, each given its bus and pins."""
