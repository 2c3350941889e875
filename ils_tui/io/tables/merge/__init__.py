"""The merge of a table's jobs into an instance, which keeps everything but its old jobs."""
