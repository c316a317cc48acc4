"""Running studies into output folders: jobs, batches, workers and the terminal."""
