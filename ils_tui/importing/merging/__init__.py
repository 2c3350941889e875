"""A table's jobs, in place of those of an instance that keeps everything else."""
