"""T* as a narrowing interval: proved lower bounds, and schedules in hand."""
